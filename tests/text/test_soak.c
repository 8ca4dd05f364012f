#include "suite.h"

#include "model/invariants.h"

enum { EDITS = 1000000, LENGTH = 10000, HISTORY = 100, PERIOD = EDITS / 4 };

static void edit_at_random(dynsa_text *text, struct bytes *model, struct bytes source,
                           uint64_t *state) {
    const size_t offset = random_below(state, model->length - 64);
    const size_t removed = random_below(state, model->length > LENGTH ? 64 : 8);
    const size_t added = random_below(state, model->length > LENGTH ? 8 : 64);
    const uint8_t *bytes = source.data + random_below(state, source.length - added);
    assert_ok(dynsa_text_replace(text, offset, removed, bytes, added));
    uint8_t *at = model->data + offset;
    memmove(at + added, at + removed, model->length - offset - removed);
    memcpy(at, bytes, added);
    model->length += added - removed;
}

TEST(a_million_edits_end_with_exact_answers_and_level_memory) {
    const struct bytes source = random_words(100000, suite_seed());
    struct bytes model = {copy_of(source.data, (size_t)2 * LENGTH), LENGTH};
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(&(dynsa_options){.history_limit = HISTORY}, model.data, model.length,
                             &text));
    uint64_t state = suite_seed();
    size_t peaks[EDITS / PERIOD] = {0};
    for (size_t i = 0; i < EDITS; i++) {
        edit_at_random(text, &model, source, &state);
        if (i % 3 == 0)
            assert_ok(dynsa_text_commit(text, NULL));
        if (i % 50 == 0)
            assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
        if (i % 101 == 0)
            assert_count_agrees(text, model, model.data + i % 9000, 2 + i % 40);
        peaks[i / PERIOD] = max_size(peaks[i / PERIOD], statistics_of(text).memory);
    }
    print_message("peak memory by quarter: %zu %zu %zu %zu\n", peaks[0], peaks[1], peaks[2],
                  peaks[3]);
    assert_in_range(peaks[3], 1, peaks[0] + peaks[0] / 10);
    check_text(text);
    const struct bytes final = contents_of(text);
    assert_int_equal(final.length, model.length);
    assert_memory_equal(final.data, model.data, model.length);
    dynsa_text_free(text);
    free(final.data);
    free(model.data);
    free(source.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_million_edits_end_with_exact_answers_and_level_memory),
    };
    return RUN_TESTS(tests);
}
