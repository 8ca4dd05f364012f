/* What the model cannot show of an index of files: how much it rules out, and what its file holds.
 */
#include "folder.h"

#include "text/file/header.h"

enum { FILES = 40, FILE_LENGTH = 50000 };

static const char PATH[] = "index";

static dynsa_file_indexer *indexer_at_path(void) {
    dynsa_file_indexer *indexer = NULL;
    assert_ok(dynsa_file_indexer_new(NULL, PATH, &indexer));
    return indexer;
}

static void save_and_free(dynsa_file_indexer *indexer) {
    assert_ok(dynsa_file_indexer_save(indexer));
    dynsa_file_indexer_free(indexer);
}

/* Puts in a file of random words, in the middle of which a string replaces some. */
static void put_words(dynsa_file_indexer *indexer, size_t number, uint64_t seed,
                      const char *middle) {
    const struct bytes words = random_words(FILE_LENGTH, suite_seed() + seed);
    char name[32];
    (void)snprintf(name, sizeof name, "file-%03zu", number);
    for (size_t i = 0; middle[i]; i++)
        words.data[FILE_LENGTH / 2 + i] = (uint8_t)middle[i];
    CHECK_OK(dynsa_file_indexer_put(indexer, name, words.data, words.length, number));
    free(words.data);
}

/* File 7 has the string. */
static void index_words(const char *rare) {
    dynsa_file_indexer *indexer = indexer_at_path();
    for (size_t i = 0; i < FILES; i++)
        put_words(indexer, i, i, i == 7 ? rare : "");
    save_and_free(indexer);
}

struct tally {
    size_t bytes;
    bool has_rare; /* the middle of file 7 */
};

static bool add_to_tally(void *context, const dynsa_candidate *candidate) {
    struct tally *tally = context;
    tally->bytes += candidate->length;
    tally->has_rare |= candidate->file.tag == 7 && candidate->offset <= FILE_LENGTH / 2 &&
                       candidate->offset + candidate->length > FILE_LENGTH / 2;
    return true;
}

/* It frees the query. */
static dynsa_status search_path(dynsa_query *query, struct tally *tally) {
    dynsa_file_index *index = NULL;
    *tally = (struct tally){0};
    dynsa_status status = dynsa_file_index_open(NULL, PATH, &index);
    if (status == DYNSA_OK)
        status = dynsa_file_index_search(index, query, NULL, add_to_tally, tally);
    dynsa_file_index_free(index);
    dynsa_query_free(query);
    return status;
}

static dynsa_query *regex_of(const char *pattern) {
    dynsa_query *query = NULL;
    assert_ok(dynsa_query_new_regex(NULL, pattern, strlen(pattern), 0, NULL, &query));
    return query;
}

static void assert_finds_rare(dynsa_query *query, size_t most_bytes) {
    struct tally tally;
    assert_ok(search_path(query, &tally));
    assert_true(tally.has_rare);
    assert_in_range(tally.bytes, 1, most_bytes);
}

TEST(each_kind_of_query_rules_out_nearly_all) {
    enum { FEW = FILES * FILE_LENGTH / 40, SOME_FILES = 3 * FILE_LENGTH };
    dynsa_query *misspelt = NULL;
    assert_ok(dynsa_query_new_approximate(NULL, BYTES("_recieve_buffer("), 0, 1, &misspelt));
    index_words("Caf\xC3\xA9_receive_buffer(\xCE\xA9)\t\nSecond_line");
    assert_finds_rare(query_of("receive_buffer", 0), FEW);
    assert_finds_rare(query_of("RECEIVE_buffer", DYNSA_IGNORE_CASE), FEW);
    assert_finds_rare(query_of("cafe_RECEIVE", DYNSA_LOOSE | DYNSA_IGNORE_CASE), FEW);
    assert_finds_rare(query_of("\xCE\xA9", 0), FEW);
    assert_finds_rare(regex_of("\\w+_(?:receive|transmit)_buf+er\\("), FEW);
    assert_finds_rare(regex_of("\\p{Greek}"), FEW);
    assert_finds_rare(regex_of("[\\t;]$"), FEW);
    assert_finds_rare(query_of(")\t\nSecond_line", 0), SOME_FILES);
    assert_finds_rare(regex_of("_buffer.*\\n.*nd_line"), SOME_FILES);
    assert_finds_rare(misspelt, FEW);
}

/* Each excerpt is found, also where the line is cut into ranges, and an absent word is not. */
static void assert_finds_excerpts(struct bytes text, size_t length) {
    dynsa_file_indexer *indexer = indexer_at_path();
    dynsa_file_index *index = NULL;
    struct tally tally = {0};
    assert_ok(dynsa_file_indexer_put(indexer, "file", text.data, text.length, 0));
    save_and_free(indexer);
    assert_ok(dynsa_file_index_open(NULL, PATH, &index));
    for (size_t at = 0; at + length <= text.length; at += length / 2) {
        dynsa_query *query = NULL;
        tally.bytes = 0;
        assert_ok(dynsa_query_new(NULL, text.data + at, length, 0, &query));
        assert_ok(dynsa_file_index_search(index, query, NULL, add_to_tally, &tally));
        assert_true(tally.bytes >= length);
        dynsa_query_free(query);
    }
    dynsa_file_index_free(index);
    assert_ok(search_path(query_of("antidisestablishment", 0), &tally));
    assert_int_equal(tally.bytes, 0);
}

TEST(a_match_across_the_edge_of_a_range_is_found) {
    const struct bytes words = random_words(FILE_LENGTH, suite_seed());
    assert_finds_excerpts(words, 40);
    for (size_t at = 0; at < words.length; at++)
        if (words.data[at] == '\n' || words.data[at] == ' ')
            words.data[at] = '_';
    assert_finds_excerpts(words, 40);
    free(words.data);
}

TEST(the_index_has_no_text_of_its_files) {
    enum { RUN = 8, STEP = 499 };
    index_words("hunter2");
    const struct bytes saved = read_file(PATH);
    const struct bytes words = random_words(FILE_LENGTH, suite_seed());
    dynsa_text *text = indexed_text(saved.data, saved.length);
    assert_int_equal(count_of(text, "file-007", 0), 1);
    assert_int_equal(count_of(text, "hunter", DYNSA_IGNORE_CASE), 0);
    for (size_t at = 0; at + RUN <= words.length; at += STEP) {
        char run[RUN + 1] = "";
        memcpy(run, words.data + at, RUN);
        assert_int_equal(count_of(text, run, 0), 0);
    }
    assert_in_range(saved.length, 1, FILES * FILE_LENGTH / 3);
    dynsa_text_free(text);
    free(words.data);
    free(saved.data);
}

TEST(a_change_writes_little_and_churn_does_not_grow_the_index) {
    enum { ROUNDS = 120, SMALLEST_SHARD = 70000 };
    uint64_t state = suite_seed();
    index_words("");
    const size_t fresh = size_of(PATH);
    const struct file_status before = status_of(PATH);
    for (size_t round = 0; round < ROUNDS; round++) {
        dynsa_file_indexer *indexer = indexer_at_path();
        put_words(indexer, random_below(&state, FILES), FILES + round, "");
        save_and_free(indexer);
        const struct file_status after = status_of(PATH);
        assert_true(round || system_is_same_file(&before, &after));
        assert_in_range(after.size, 1,
                        round ? 4 * fresh : fresh + SMALLEST_SHARD + (size_t)2 * FILE_PAGE);
    }
}

TEST(forgetting_leaves_nothing_of_a_removed_file) {
    index_words("");
    const size_t fresh = size_of(PATH);
    dynsa_file_indexer *indexer = indexer_at_path();
    for (size_t i = 0; i < 4; i++)
        put_words(indexer, 900 + i, 900 + i, "");
    assert_ok(dynsa_file_indexer_save(indexer));
    for (char name[] = "file-900"; name[7] < '4'; name[7]++)
        assert_ok(dynsa_file_indexer_remove(indexer, name));
    assert_ok(dynsa_file_indexer_save(indexer));
    assert_true(file_has(PATH, "file-900"));
    assert_ok(dynsa_file_indexer_forget(indexer));
    save_and_free(indexer);
    assert_false(file_has(PATH, "file-900"));
    assert_int_equal(size_of(PATH), fresh);
}

TEST(damage_is_an_error_and_never_a_wrong_answer) {
    struct tally sound;
    size_t noticed = 0;
    index_words("receive_buffer");
    assert_ok(search_path(query_of("receive_buffer", 0), &sound));
    const struct bytes saved = read_file(PATH);
    for (size_t at = saved.length - 1; at > FIRST_BLOB; at -= min_size(at, 4099)) {
        struct tally tally;
        dynsa_file_index *index = NULL;
        patch_file(PATH, at, &(uint8_t){(uint8_t)~saved.data[at]}, 1);
        dynsa_status status = search_path(query_of("receive_buffer", 0), &tally);
        assert_true(status == DYNSA_ERROR_FORMAT ||
                    (status == DYNSA_OK && tally.bytes == sound.bytes));
        noticed += status == DYNSA_ERROR_FORMAT;
        status = dynsa_file_index_open(NULL, PATH, &index);
        assert_int_equal(status == DYNSA_OK ? dynsa_file_index_verify(index) : status,
                         DYNSA_ERROR_FORMAT);
        dynsa_file_index_free(index);
        patch_file(PATH, at, &saved.data[at], 1);
    }
    assert_true(noticed > 1);
    free(saved.data);
}

TEST(other_files_and_bad_arguments_are_refused) {
    dynsa_file_index *index = NULL;
    dynsa_file_indexer *indexer = NULL;
    dynsa_text *text = text_of("a text");
    assert_int_equal(dynsa_file_index_open(NULL, PATH, &index), DYNSA_NOT_FOUND);
    assert_ok(dynsa_text_save(text, "text"));
    assert_int_equal(dynsa_file_index_open(NULL, "text", &index), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_file_indexer_new(NULL, "text", &indexer), DYNSA_ERROR_FORMAT);
    assert_int_equal(dynsa_file_index_open(NULL, NULL, &index), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_file_index_verify(NULL), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_file_indexer_save(NULL), DYNSA_ERROR_ARGUMENT);
    assert_ok(dynsa_file_indexer_new(NULL, "missing/index", &indexer));
    assert_int_equal(dynsa_file_indexer_put(indexer, NULL, "", 0, 0), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_file_indexer_put(indexer, "a", "", DYNSA_INDEXED_FILE_LIMIT + 1, 0),
                     DYNSA_ERROR_LIMIT);
    assert_ok(dynsa_file_indexer_put(indexer, "a", BYTES("kept for the next save"), 0));
    assert_int_equal(dynsa_file_indexer_save(indexer), DYNSA_ERROR_IO);
    make_folder("missing");
    save_and_free(indexer);
    assert_true(size_of("missing/index") > (size_t)FIRST_BLOB + FILE_PAGE);
    dynsa_text_free(text);
}

static void put_many_words(void *indexer) {
    for (size_t i = 0; i < FILES; i++)
        put_words(indexer, FILES + i, i, "");
}

TEST(threads_put_files_in_side_by_side) {
    dynsa_file_indexer *indexer = indexer_at_path();
    struct system_thread thread = {.run = put_many_words, .context = indexer};
    struct tally tally;
    assert_true(system_thread_start(&thread));
    for (size_t i = 0; i < FILES; i++)
        put_words(indexer, i, i, "");
    system_thread_join(&thread);
    save_and_free(indexer);
    assert_ok(search_path(regex_of("\\w"), &tally));
    assert_int_equal(tally.bytes, 2 * FILES * FILE_LENGTH);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(each_kind_of_query_rules_out_nearly_all),
        IN_FOLDER(a_match_across_the_edge_of_a_range_is_found),
        IN_FOLDER(the_index_has_no_text_of_its_files),
        IN_FOLDER(a_change_writes_little_and_churn_does_not_grow_the_index),
        IN_FOLDER(forgetting_leaves_nothing_of_a_removed_file),
        IN_FOLDER(damage_is_an_error_and_never_a_wrong_answer),
        IN_FOLDER(other_files_and_bad_arguments_are_refused),
        IN_FOLDER(threads_put_files_in_side_by_side),
    };
    return RUN_TESTS(tests);
}
