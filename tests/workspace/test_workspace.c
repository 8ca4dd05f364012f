/* What the model cannot show of a workspace: who answered, at what cost, and what a save leaves. */
#include "folder.h"

#include "model/sample_text.h"
#include "text/file/header.h"
#include "workspace/workspace.h"

enum { FILE_LENGTH = 1000 };

static const char *name_of(size_t number) {
    static char name[32];
    (void)snprintf(name, sizeof name, "dir/%06zu", number);
    return name;
}

static dynsa_statistics statistics_for(const dynsa_workspace *workspace) {
    dynsa_statistics statistics;
    assert_ok(dynsa_workspace_statistics(workspace, &statistics, sizeof statistics));
    return statistics;
}

/* The files come in no order. Each starts with "COMMON", and file 7 ends with "LITERAL ". */
static dynsa_workspace *indexed_files(size_t count, size_t limit) {
    const dynsa_options options = {.size = sizeof options, .index_memory_limit = limit};
    const struct bytes words = random_words(count * FILE_LENGTH, suite_seed());
    dynsa_workspace *workspace = NULL;
    assert_ok(dynsa_workspace_new(&options, &workspace));
    for (size_t i = 0; i < count; i++) {
        const size_t number = i * 7919 % count;
        uint8_t *bytes = words.data + number * FILE_LENGTH;
        memcpy(bytes, BYTES("COMMON"));
        if (number == 7)
            memcpy(bytes + FILE_LENGTH - 7, BYTES("NEEDLE "));
        assert_ok(dynsa_workspace_put(workspace, name_of(number), bytes, FILE_LENGTH));
    }
    free(words.data);
    assert_ok(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    return workspace;
}

/* Leaves its steps in `steps`. */
static size_t first_page(const dynsa_workspace *workspace, const char *pattern, bool regex) {
    dynsa_hit hits[10];
    dynsa_query *query = NULL;
    size_t found = 0;
    assert_ok(regex ? dynsa_query_new_regex(NULL, pattern, strlen(pattern), 0, NULL, &query)
                    : dynsa_query_new(NULL, pattern, strlen(pattern), 0, &query));
    steps = (struct steps){0};
    assert_ok(dynsa_workspace_find(workspace, query, NULL, hits, COUNT_OF(hits), &found));
    dynsa_query_free(query);
    return found;
}

TEST(the_index_answers_whatever_the_number_of_files) {
    for (size_t count = 1000; count <= 8000; count *= 8) {
        dynsa_workspace *workspace = indexed_files(count, 0);
        assert_int_equal(first_page(workspace, "NEEDLE", false), 1);
        assert_true(steps.scanned < 100 && steps.nodes < 200 && steps.nodes > 0);
        assert_int_equal(first_page(workspace, "\\w*NEEDLE +$", true), 1);
        assert_true(steps.scanned < 200 && steps.nodes < 1000 && steps.nodes > 0);
        assert_int_equal(first_page(workspace, "NEEDLE COMMON", false), 0);
        for (int regex = 0; regex < 2; regex++) {
            assert_int_equal(first_page(workspace, "COMMON", regex), 10);
            assert_true(steps.scanned + steps.checked < (size_t)30 * FILE_LENGTH);
        }
        dynsa_workspace_free(workspace);
    }
}

TEST(an_edited_text_shows_at_once_and_is_then_taken_into_the_index) {
    dynsa_workspace *workspace = indexed_files(1000, 0);
    dynsa_text *text = NULL;
    for (size_t i = 100; i < 600; i++) {
        assert_ok(dynsa_workspace_text(workspace, name_of(i), &text));
        edit_and_commit(text, 9, 0, i == 599 ? "NEEDLE" : "x");
    }
    assert_int_equal(first_page(workspace, "NEEDLE", false), 2);
    assert_ok(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    assert_int_equal(first_page(workspace, "NEEDLE", false), 2);
    assert_few_steps(scanned, 99);
    assert_ok(dynsa_text_undo(text));
    assert_int_equal(first_page(workspace, "NEEDLE", false), 1);
    assert_int_equal(history_count_of(text, "NEEDLE", 0), 1);
    dynsa_workspace_free(workspace);
}

TEST(a_memory_limit_makes_the_index_sparser) {
    dynsa_workspace *workspace = indexed_files(2000, 0);
    const size_t full = statistics_for(workspace).index_memory;
    dynsa_workspace_free(workspace);
    workspace = indexed_files(2000, full * 9 / 10);
    const dynsa_statistics statistics = statistics_for(workspace);
    assert_true(statistics.index_memory <= full * 9 / 10);
    assert_true(statistics.indexed_bytes > (size_t)1000 * FILE_LENGTH);
    dynsa_workspace_free(workspace);
}

TEST(a_save_after_a_few_changes_writes_about_those) {
    dynsa_workspace *workspace = indexed_files(8000, 0);
    assert_ok(dynsa_workspace_save(workspace, "saved"));
    dynsa_workspace_free(workspace);
    const size_t before = size_of("saved");
    assert_ok(dynsa_workspace_open(NULL, "saved", &workspace));
    assert_ok(dynsa_workspace_put(workspace, name_of(4000), BYTES("NEEDLE")));
    assert_ok(dynsa_workspace_remove(workspace, name_of(20)));
    assert_ok(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    assert_ok(dynsa_workspace_save(workspace, "saved"));
    assert_in_range(size_of("saved") - before, 1, before / 100);
    assert_int_equal(first_page(workspace, "NEEDLE", false), 2);
    assert_few_steps(scanned, 99);
    dynsa_workspace_free(workspace);
    dynsa_text *text = NULL;
    assert_int_equal(dynsa_text_open(NULL, "saved", &text), DYNSA_ERROR_FORMAT);
}

TEST(offloading_keeps_memory_to_one_part) {
    enum { PARTS = 4, FILES = (5 << 20) / FILE_LENGTH, BYTES_KEPT_PER_FILE = 200 };
    const struct bytes words = random_words((size_t)FILES * FILE_LENGTH, suite_seed());
    dynsa_workspace *workspace = NULL;
    size_t sizes[PARTS];
    assert_ok(dynsa_workspace_new(NULL, &workspace));
    memcpy(words.data + FILE_LENGTH / 2, BYTES(" NEEDLE "));
    for (size_t part = 0; part < PARTS; part++) {
        for (size_t i = 0; i < FILES; i++)
            assert_ok(dynsa_workspace_put(workspace, name_of(part * FILES + i),
                                          words.data + i * FILE_LENGTH, FILE_LENGTH));
        assert_ok(dynsa_workspace_offload(&workspace, "saved"));
        assert_in_range(statistics_for(workspace).memory, 1,
                        (part + 1) * FILES * BYTES_KEPT_PER_FILE);
        sizes[part] = size_of("saved");
    }
    assert_in_range(sizes[PARTS - 1], sizes[0],
                    (PARTS + 1) * sizes[0]); /* no part was sorted twice */
    assert_int_equal(first_page(workspace, "NEEDLE", false), PARTS);
    assert_few_steps(scanned, words.length / 100);
    assert_int_equal(dynsa_workspace_offload(&workspace, "missing/saved"), DYNSA_ERROR_IO);
    assert_int_equal(dynsa_workspace_offload(NULL, "saved"), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(first_page(workspace, "NEEDLE", false), PARTS);
    dynsa_workspace_free(workspace);
    free(words.data);
}

TEST(what_was_forgotten_is_not_in_the_saved_file) {
    dynsa_workspace *workspace = indexed_files(100, 0);
    dynsa_text *text = NULL;
    assert_ok(dynsa_workspace_put(workspace, "other", BYTES("a SECRET that goes with its file")));
    assert_ok(dynsa_workspace_text(workspace, name_of(7), &text));
    assert_ok(dynsa_workspace_save(workspace, "saved"));
    edit_and_commit(text, FILE_LENGTH - 7, 7, "");
    assert_ok(dynsa_text_forget(text));
    assert_ok(dynsa_workspace_save(workspace, "saved"));
    assert_private("saved");
    assert_true(file_has("saved", "SECRET") && !file_has("saved", "NEEDLE"));
    assert_ok(dynsa_workspace_remove(workspace, "other"));
    assert_ok(dynsa_workspace_forget(workspace));
    assert_ok(dynsa_workspace_save(workspace, "saved"));
    assert_false(file_has("saved", "SECRET"));
    dynsa_workspace_free(workspace);
}

static dynsa_status question_file(const char *path, uint64_t *sum) {
    dynsa_workspace *workspace = NULL;
    dynsa_status status = dynsa_workspace_open(NULL, path, &workspace);
    status = status == DYNSA_OK ? query_whole_workspace(workspace, sum) : status;
    dynsa_workspace_free(workspace);
    return status;
}

TEST(a_flipped_bit_gives_the_right_answers_or_an_error) {
    enum { TRIES = 200 };
    dynsa_workspace *workspace = make_workspace_sample(80000);
    uint64_t right = 0;
    uint64_t state = suite_seed();
    size_t refused = 0;
    assert_ok(dynsa_workspace_save(workspace, "saved"));
    assert_ok(query_whole_workspace(workspace, &right));
    dynsa_workspace_free(workspace);
    const struct bytes file = read_file("saved");
    for (size_t i = 0; i < TRIES; i++) {
        const size_t at = FIRST_BLOB + random_below(&state, file.length - FIRST_BLOB);
        uint64_t sum = 0;
        file.data[at] ^= 4;
        write_file("damaged", file.data, file.length);
        file.data[at] ^= 4;
        const dynsa_status status = question_file("damaged", &sum);
        assert_true(status == DYNSA_OK ? sum == right : status == DYNSA_ERROR_FORMAT);
        refused += status != DYNSA_OK;
    }
    assert_in_range(refused, 1, TRIES * 3 / 4);
    free(file.data);
}

TEST(bad_arguments_are_refused) {
    dynsa_workspace *workspace = indexed_files(10, 0);
    dynsa_text *text = NULL;
    char byte = 0;
    size_t found = 0;
    assert_int_equal(dynsa_workspace_put(workspace, NULL, "", 0), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_workspace_put(workspace, "a", NULL, 1), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_workspace_put(workspace, "a", "", SIZE_MAX), DYNSA_ERROR_LIMIT);
    assert_int_equal(dynsa_workspace_text(workspace, "a", &text), DYNSA_NOT_FOUND);
    assert_int_equal(dynsa_workspace_set_tag(workspace, "a", 1), DYNSA_NOT_FOUND);
    assert_int_equal(dynsa_workspace_read(workspace, name_of(1), FILE_LENGTH, 1, &byte),
                     DYNSA_ERROR_RANGE);
    assert_int_equal(dynsa_workspace_find(workspace, NULL, NULL, NULL, 0, &found),
                     DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_workspace_open(NULL, "missing", &workspace), DYNSA_NOT_FOUND);
    dynsa_workspace_free(workspace);
    dynsa_workspace_free(NULL);
}

/* The share of the volume's bytes that lie in loaded blocks, in percent. */
static size_t percent_loaded(const dynsa_workspace *workspace) {
    const struct rope *rope = workspace->volumes->text->rope;
    size_t loaded = 0;
    for (size_t i = 0; i < 100; i++) {
        const size_t at = rope_length(rope) / 100 * i;
        size_t start = 0;
        const struct piece piece = rope_piece_at(rope, at, &start);
        const struct blob_checker *checker = piece.string->checker;
        loaded += !checker || checker_has_block(checker, (piece.offset + at - start) >>
                                                             checker->blob.block_bits);
    }
    return loaded;
}

TEST(a_scan_of_a_saved_workspace_keeps_little_of_it_in_memory) {
    enum { FILES = 4000 };
    const struct bytes words = random_words((size_t)FILES * FILE_LENGTH, suite_seed());
    dynsa_workspace *workspace = NULL;
    assert_ok(dynsa_workspace_new(NULL, &workspace));
    for (size_t i = 0; i < FILES; i++)
        assert_ok(
            dynsa_workspace_put(workspace, name_of(i), words.data + i * FILE_LENGTH, FILE_LENGTH));
    free(words.data);
    assert_ok(dynsa_workspace_offload(&workspace, "saved"));
    for (size_t regex = 0; regex < 2; regex++) {
        assert_int_equal(first_page(workspace, regex ? "[#%]" : "#", regex), 0);
        assert_true(regex || steps.scanned > FILES * FILE_LENGTH / 2);
        assert_in_range(percent_loaded(workspace), 0, 10);
    }
    dynsa_workspace_free(workspace);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(the_index_answers_whatever_the_number_of_files),
        IN_FOLDER(an_edited_text_shows_at_once_and_is_then_taken_into_the_index),
        IN_FOLDER(a_memory_limit_makes_the_index_sparser),
        IN_FOLDER(a_save_after_a_few_changes_writes_about_those),
        IN_FOLDER(offloading_keeps_memory_to_one_part),
        IN_FOLDER(what_was_forgotten_is_not_in_the_saved_file),
        IN_FOLDER(a_flipped_bit_gives_the_right_answers_or_an_error),
        IN_FOLDER(bad_arguments_are_refused),
        IN_FOLDER(a_scan_of_a_saved_workspace_keeps_little_of_it_in_memory),
    };
    return RUN_TESTS(tests);
}
