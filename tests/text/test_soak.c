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

enum { BIG = 200000 };

/* Every habit leaves about the length that it found. */
static void indulge(dynsa_text *text, struct bytes source, uint64_t *state) {
    struct bytes now = contents_of(text);
    const size_t offset = random_below(state, now.length - BIG / 4);
    const size_t size = 1 + random_below(state, BIG / 8);
    const uint8_t *other = source.data + random_below(state, source.length - BIG);
    dynsa_edit edits[300];
    const size_t habit = random_below(state, 6);
    for (size_t i = 0; habit < 2 && i < 10; i++)
        memcpy(now.data + random_below(state, now.length - 20), other + 20 * i, 20);
    if (habit < 2)
        assert_ok((habit ? dynsa_text_update : dynsa_text_replace)(text, 0, now.length, now.data,
                                                                   now.length));
    for (size_t key = 0; habit == 2 && key < 3; key++) {
        for (size_t i = 0; i < COUNT_OF(edits); i++)
            edits[i] = (dynsa_edit){offset % 500 + i * 500 + key, 1, other + key, 1};
        assert_ok(dynsa_text_apply(text, edits, COUNT_OF(edits)));
        catch_up(text);
    }
    for (size_t at = 0; habit == 3 && at < size / 8; at += 40) {
        assert_ok(dynsa_text_replace(text, now.length, 0, other + at, 40));
        assert_ok(dynsa_text_replace(text, 0, 40, NULL, 0));
        catch_up(text);
    }
    if (habit == 4) {
        assert_ok(dynsa_text_replace(text, offset, size, NULL, 0));
        assert_ok(dynsa_text_replace(text, offset / 2, 0, other, size));
    }
    assert_in_range(habit == 5 ? dynsa_text_undo(text) : dynsa_text_commit(text, NULL), DYNSA_OK,
                    DYNSA_NOT_FOUND);
    catch_up(text);
    free(now.data);
}

TEST(a_mix_of_all_habits_keeps_memory_and_the_work_of_a_count_level) {
    enum { ROUNDS = 800 };
    const struct bytes source = random_words((size_t)10 * BIG, suite_seed());
    dynsa_text *text =
        indexed_with((dynsa_options){.history_limit = 5}, (struct bytes){source.data, BIG});
    const size_t fresh = statistics_of(text).memory;
    uint64_t state = suite_seed();
    size_t memory[4] = {0};
    size_t work[4] = {0};
    for (size_t round = 0; round < ROUNDS; round++) {
        indulge(text, source, &state);
        const struct bytes now = contents_of(text);
        steps = (struct steps){0};
        assert_count_agrees(text, now, now.data + round * 100, 3 + round % 20);
        work[round * 4 / ROUNDS] += steps.nodes + steps.rope_nodes + steps.scanned / 64;
        memory[round * 4 / ROUNDS] += statistics_of(text).memory / (ROUNDS / 4);
        free(now.data);
    }
    print_message("mean memory, fresh and by quarter: %zu, %zu %zu %zu %zu\n", fresh, memory[0],
                  memory[1], memory[2], memory[3]);
    assert_in_range(memory[3], fresh, min_size(memory[1] + memory[1] / 5, 4 * fresh));
    assert_in_range(work[3], 1, work[1] + work[1] / 2);
    check_text(text);
    dynsa_text_free(text);
    free(source.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_million_edits_end_with_exact_answers_and_level_memory),
        cmocka_unit_test(a_mix_of_all_habits_keeps_memory_and_the_work_of_a_count_level),
    };
    return RUN_TESTS(tests);
}
