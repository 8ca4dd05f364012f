/* Saving with no file. The model plays exports among all else. */
#include "folder.h"

#include "model/sample_text.h"
#include "text/text.h"

enum { LENGTH = TUNED(40000, 700), TRIES = TUNED(100, 400) };

static struct bytes export_of(dynsa_text *text, unsigned flags) {
    struct bytes image = {NULL, 0};
    assert_ok(dynsa_text_export(text, flags, append_bytes, &image));
    return image;
}

/* Frees the text. */
static uint64_t answers_of(dynsa_text *text) {
    uint64_t sum = 0;
    assert_ok(query_everything(text, &sum));
    dynsa_text_free(text);
    return sum;
}

TEST(an_export_is_a_saved_file_and_a_saved_file_can_be_imported) {
    dynsa_text *text = make_sample(LENGTH, 1);
    dynsa_text *imported = NULL;
    struct bytes image = export_of(text, 0);
    write_file("exported", image.data, image.length);
    free(image.data);
    assert_ok(dynsa_text_save(text, "saved"));
    assert_ok(dynsa_text_save(text, "saved"));
    image = read_file("saved");
    assert_ok(dynsa_text_import(NULL, image.data, image.length, &imported));
    free(image.data);
    assert_memory_equal(dynsa_text_note(imported, NULL), "a note", 6);
    const uint64_t right = answers_of(text);
    assert_int_equal(answers_of(imported), right);
    assert_int_equal(answers_of(opened_text("exported")), right);
}

TEST(the_index_comes_along_unless_a_flag_leaves_it_out) {
    const struct bytes words = random_words(200000, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    assert_ok(dynsa_text_save(text, "saved"));
    for (unsigned flags = 0; flags <= DYNSA_SAVE_NO_NEW_INDEX; flags += DYNSA_SAVE_NO_INDEX) {
        const struct bytes image = export_of(text, flags);
        dynsa_text *imported = NULL;
        steps = (struct steps){0};
        assert_ok(dynsa_text_import(NULL, image.data, image.length, &imported));
        free(image.data);
        assert_count_agrees(imported, words, words.data + 1000, 9);
        assert_int_equal(steps.nodes > 0 && steps.scanned < 1000 && !steps.sorted, !flags);
        assert_int_equal(image.length > 2 * words.length, !flags);
        dynsa_text_free(imported);
    }
    dynsa_text_free(text);
    free(words.data);
}

TEST(an_export_does_not_disturb_the_saves_around_it) {
    dynsa_text *text = make_sample(LENGTH, 1);
    assert_ok(dynsa_text_save_start(text, "saved", 0));
    free(export_of(text, 0).data);
    assert_ok(dynsa_text_save_wait(text, 0));
    const uint64_t size = text->saved.status.size;
    free(export_of(text, 0).data);
    assert_ok(dynsa_text_save(text, "saved"));
    assert_true(text->saved.header.generation == 2 &&
                text->saved.status.size < size + (size_t)2 * FILE_PAGE);
    assert_int_equal(answers_of(opened_text("saved")), answers_of(text));
}

static bool refuse_bytes(void *calls, const void *bytes, size_t length) {
    (void)bytes, (void)length;
    ++*(size_t *)calls;
    return false;
}

TEST(a_writer_that_refuses_is_not_called_again) {
    const struct bytes words = random_words(5000000, suite_seed());
    dynsa_text *text = text_of((const char *)words.data);
    size_t calls = 0;
    assert_int_equal(dynsa_text_export(text, 0, refuse_bytes, &calls), DYNSA_ERROR_IO);
    assert_int_equal(dynsa_text_export(text, 0x80, refuse_bytes, &calls), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_export(NULL, 0, refuse_bytes, &calls), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_export(text, 0, NULL, NULL), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(calls, 1);
    assert_int_equal(dynsa_text_save_wait(text, 0), DYNSA_NOT_FOUND);
    dynsa_text_free(text);
    free(words.data);
}

TEST(damage_is_refused_at_once_or_changes_no_answer) {
    dynsa_text *text = make_sample(LENGTH, 1);
    const struct bytes image = export_of(text, 0);
    const uint64_t right = answers_of(text);
    uint64_t state = suite_seed();
    size_t refused = 0;
    for (size_t i = 0; i < TRIES; i++) {
        const size_t at = random_below(&state, image.length);
        image.data[at] ^= 4;
        const dynsa_status status = dynsa_text_import(NULL, image.data, image.length, &text);
        image.data[at] ^= 4;
        assert_true(status == DYNSA_OK ? answers_of(text) == right : status == DYNSA_ERROR_FORMAT);
        refused += status != DYNSA_OK;
    }
    assert_in_range(refused, 1, TRIES * 3 / 4);
    for (size_t cut = 1; cut <= image.length; cut += 1 + cut / 2) {
        void *start = copy_of(image.data, image.length - cut);
        assert_int_equal(dynsa_text_import(NULL, start, image.length - cut, &text),
                         DYNSA_ERROR_FORMAT);
        free(start);
    }
    assert_int_equal(dynsa_text_import(NULL, NULL, 0, &text), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_text_import(NULL, NULL, 1, &text), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_text_import(NULL, image.data, image.length, NULL), DYNSA_ERROR_ARGUMENT);
    free(image.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(an_export_is_a_saved_file_and_a_saved_file_can_be_imported),
        IN_FOLDER(the_index_comes_along_unless_a_flag_leaves_it_out),
        IN_FOLDER(an_export_does_not_disturb_the_saves_around_it),
        IN_FOLDER(a_writer_that_refuses_is_not_called_again),
        IN_FOLDER(damage_is_refused_at_once_or_changes_no_answer),
    };
    return RUN_TESTS(tests);
}
