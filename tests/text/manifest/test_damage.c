/* Files that are damaged, cut, newer or made by another build. */
#include "folder.h"

#include "base/checksum/checksum.h"
#include "model/invariants.h"
#include "model/sample_text.h"
#include "text/text.h"

enum { LENGTH = TUNED(40000, 700), TRIES = TUNED(150, 900) };

static dynsa_status question_file(const char *path, unsigned flags, uint64_t *sum) {
    const dynsa_options options = {.size = sizeof options, .flags = flags | DYNSA_NO_THREADS};
    dynsa_text *text = NULL;
    dynsa_status status = dynsa_text_open(&options, path, &text);
    if (status == DYNSA_OK) {
        status = query_everything(text, sum);
        assert_true(status == DYNSA_OK || !flags);
    }
    dynsa_text_free(text);
    return status;
}

/* Returns the sum of the right answers. */
static uint64_t save_sample(size_t stride) {
    dynsa_text *text = make_sample(LENGTH, stride);
    uint64_t sum = 0;
    assert_ok(dynsa_text_save(text, "saved"));
    assert_ok(query_everything(text, &sum));
    dynsa_text_free(text);
    return sum;
}

TEST(a_flipped_bit_gives_the_right_answers_or_an_error) {
    uint64_t state = suite_seed();
    for (size_t stride = 1; stride <= 3; stride += 2) {
        const uint64_t right = save_sample(stride);
        const struct bytes file = read_file("saved");
        size_t refused = 0;
        for (size_t i = 0; i < TRIES; i++) {
            const size_t at = i < 16 ? i % 2 * FILE_PAGE + random_below(&state, HEADER_BYTES)
                                     : FIRST_BLOB + random_below(&state, file.length - FIRST_BLOB);
            const uint8_t flip = (uint8_t)bit((unsigned)random_below(&state, 8));
            uint64_t sum = 0;
            file.data[at] ^= flip;
            write_file("damaged", file.data, file.length);
            file.data[at] ^= flip;
            const dynsa_status status = question_file("damaged",
                                                      i % 3   ? 0
                                                      : i % 2 ? DYNSA_READ_WHOLE
                                                              : DYNSA_NO_MAPPING,
                                                      &sum);
            assert_true(status == DYNSA_OK ? sum == right
                                           : status == DYNSA_ERROR_FORMAT && i >= 16);
            refused += status != DYNSA_OK;
        }
        assert_in_range(refused, 1, TRIES * 3 / 4);
        free(file.data);
    }
}

static void damage_rows(void) {
    dynsa_text *text = opened_text("saved");
    const struct packed *tree =
        &segment_in_list(text->index.segments.write_buffer.link.next)->packed;
    const struct bytes file = read_file("saved");
    memset(file.data + tree->address.position, 0x11, tree->checker->blob.length);
    dynsa_text_free(text);
    write_file("saved", file.data, file.length);
    free(file.data);
}

TEST(a_damaged_index_is_built_again_even_after_it_was_copied) {
    const uint64_t right = save_sample(1);
    damage_rows();
    dynsa_text *text = opened_text("saved");
    assert_ok(dynsa_text_save(text, "copy"));
    dynsa_text_free(text);
    text = opened_text("copy");
    uint64_t sum = 0;
    assert_ok(query_everything(text, &sum));
    assert_true(sum == right && statistics_of(text).progress == 1);
    check_text(text);
    dynsa_text_free(text);
}

TEST(damaged_text_is_never_saved_over_a_good_file) {
    dynsa_text *text = NULL;
    const struct bytes words = random_words(300000, suite_seed());
    assert_ok(dynsa_text_new(NULL, words.data, words.length, &text));
    assert_ok(dynsa_text_save(text, "saved"));
    dynsa_text_free(text);
    copy_file("saved", "good");
    copy_file("saved", "before");
    patch_file("saved", 60000, BYTES("X"));
    text = opened_text("saved");
    assert_ok(dynsa_text_read(text, 0, 100, words.data));
    assert_int_equal(dynsa_text_save(text, "good"), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_replace(text, 0, 1, "", 0), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_length(text), words.length);
    assert_same_files("good", "before");
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_cut_or_newer_file_is_refused) {
    uint64_t sum = save_sample(1);
    const struct bytes file = read_file("saved");
    for (size_t cut = 1; cut <= file.length; cut += 1 + cut / 2) {
        write_file("cut", file.data, file.length - cut);
        assert_int_equal(question_file("cut", 0, &sum), DYNSA_ERROR_FORMAT);
    }
    file.data[8] = FORMAT_VERSION + 1;
    store_number(file.data + 60, SUM_BYTES, checksum(file.data, 60, 0));
    write_file("newer", file.data, file.length);
    assert_int_equal(question_file("newer", 0, &sum), DYNSA_ERROR_FORMAT);
    free(file.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_flipped_bit_gives_the_right_answers_or_an_error),
        IN_FOLDER(a_damaged_index_is_built_again_even_after_it_was_copied),
        IN_FOLDER(damaged_text_is_never_saved_over_a_good_file),
        IN_FOLDER(a_cut_or_newer_file_is_refused),
    };
    return RUN_TESTS(tests);
}
