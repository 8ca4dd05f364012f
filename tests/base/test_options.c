/* Every field of the options counts, and every call refuses the flags of other families. */
#include "suite.h"

#include "text/text.h"

enum family { QUERY, OPTIONS, SAVING, REPLACING, FAMILIES };

static const unsigned FLAGS_OF[FAMILIES] = {
    [QUERY] = DYNSA_OVERLAPPING | DYNSA_IGNORE_CASE | DYNSA_FULL_FOLD | DYNSA_NORMALIZE |
              DYNSA_IGNORE_ACCENTS | DYNSA_WHOLE_WORD | DYNSA_ANY_NEWLINE | DYNSA_LOOSE |
              DYNSA_TURKIC | DYNSA_UNSPACED_WORDS | DYNSA_FEWER_EMPTY | DYNSA_WHOLE_BREAKS |
              DYNSA_STEP_PAST_EMPTY | DYNSA_TYPOS,
    [OPTIONS] =
        DYNSA_NO_THREADS | DYNSA_BORROW | DYNSA_READ_WHOLE | DYNSA_INDEX_WORDS | DYNSA_NO_MAPPING,
    [SAVING] = DYNSA_SAVE_NO_INDEX | DYNSA_SAVE_NO_NEW_INDEX,
    [REPLACING] = DYNSA_REPLACE_GROUPS | DYNSA_REPLACE_ESCAPES | DYNSA_REPLACE_KEEP_CASE |
                  DYNSA_REPLACE_CRLF | DYNSA_REPLACE_CR};

static void assert_all_refused(const dynsa_status *statuses, size_t count) {
    for (size_t i = 0; i < count; i++)
        assert_int_equal(statuses[i], DYNSA_ERROR_ARGUMENT);
}

static const void *key_of(void *context, const void *record, size_t *length) {
    (void)context;
    *length = 0;
    return record;
}

static bool discard_bytes(void *context, const void *bytes, size_t length) {
    (void)context, (void)bytes, (void)length;
    return true;
}

static void assert_refused_as_option(unsigned flag) {
    const dynsa_options options = {.flags = flag};
    dynsa_text *text = NULL;
    dynsa_query *query = NULL;
    dynsa_workspace *workspace = NULL;
    const dynsa_status statuses[] = {
        dynsa_text_new(&options, "a", 1, &text),
        dynsa_text_open(&options, "absent", &text),
        dynsa_text_import(&options, "a", 1, &text),
        dynsa_query_new(&options, "a", 1, 0, &query),
        dynsa_query_new_approximate(&options, "abc", 3, 0, 1, &query),
        dynsa_query_new_regex(&options, "a", 1, 0, NULL, &query),
        dynsa_query_new_line_regex(&options, "a", 1, 0, DYNSA_LINES_APART, NULL, &query),
        dynsa_workspace_new(&options, &workspace),
        dynsa_workspace_open(&options, "absent", &workspace),
        dynsa_pool_new(&options, &(dynsa_pool *){NULL}),
        dynsa_privacy_new(&options, &(dynsa_privacy *){NULL}),
        dynsa_array_new(&options, DYNSA_SYMBOLS_8, &(dynsa_array *){NULL}),
        dynsa_set_new(&options, DYNSA_SYMBOLS_8, &(dynsa_set *){NULL}),
        dynsa_records_new(&options, DYNSA_SYMBOLS_8, key_of, NULL, &(dynsa_records *){NULL})};
    assert_all_refused(statuses, COUNT_OF(statuses));
}

static void assert_refused_in_queries(const dynsa_text *text, unsigned flag) {
    dynsa_query *query = NULL;
    dynsa_workspace *workspace = NULL;
    dynsa_completion word;
    size_t found = 0;
    assert_ok(dynsa_workspace_new(NULL, &workspace));
    const dynsa_status statuses[] = {
        dynsa_query_new(NULL, "a", 1, flag, &query),
        dynsa_query_new_regex(NULL, "a", 1, flag, NULL, &query),
        dynsa_query_new_line_regex(NULL, "a", 1, flag, DYNSA_LINES_APART, NULL, &query),
        dynsa_text_complete(text, "a", 1, flag, &word, 1, &found),
        dynsa_workspace_complete(workspace, "a", 1, flag, &word, 1, &found)};
    assert_all_refused(statuses, COUNT_OF(statuses));
    dynsa_workspace_free(workspace);
}

static void assert_refused_in_saving(dynsa_text *text, unsigned flag) {
    const dynsa_status statuses[] = {dynsa_text_save_start(text, "absent/saved", flag),
                                     dynsa_text_export(text, flag, discard_bytes, NULL)};
    assert_all_refused(statuses, COUNT_OF(statuses));
}

static void assert_refused_in_replacing(dynsa_text *text, unsigned flag) {
    dynsa_query *query = query_of("a", 0);
    size_t total = 0;
    const dynsa_status statuses[] = {
        dynsa_text_substitute_all_with(text, query, 0, DYNSA_END, "b", 1, flag, NULL),
        dynsa_text_expand_with(text, query, (dynsa_match){0, 1}, "b", 1, flag, NULL, 0, &total)};
    assert_all_refused(statuses, COUNT_OF(statuses));
    dynsa_query_free(query);
}

TEST(no_two_families_share_a_bit) {
    for (enum family a = QUERY; a < FAMILIES; a++)
        for (enum family b = QUERY; b < a; b++)
            assert_int_equal(FLAGS_OF[a] & FLAGS_OF[b], 0);
}

TEST(each_call_refuses_every_flag_of_another_family) {
    dynsa_text *text = text_of("a");
    for (unsigned flag = 1; flag; flag <<= 1) {
        if (!(flag & FLAGS_OF[OPTIONS]))
            assert_refused_as_option(flag);
        if (!(flag & FLAGS_OF[QUERY]))
            assert_refused_in_queries(text, flag);
        if (!(flag & FLAGS_OF[SAVING]))
            assert_refused_in_saving(text, flag);
        if (!(flag & FLAGS_OF[REPLACING]))
            assert_refused_in_replacing(text, flag);
    }
    assert_text(text, "a");
    dynsa_text_free(text);
}

static size_t index_memory_with(dynsa_options options, struct bytes bytes) {
    dynsa_text *text = NULL;
    dynsa_statistics statistics;
    assert_ok(dynsa_text_new(&options, bytes.data, bytes.length, &text));
    catch_up(text);
    assert_ok(dynsa_text_statistics(text, &statistics, sizeof statistics));
    dynsa_text_free(text);
    return statistics.index_memory;
}

TEST(a_stride_counts_without_a_size) {
    const struct bytes bytes = random_words(100000, suite_seed());
    const size_t sparse = index_memory_with((dynsa_options){.index_stride = 8}, bytes);
    const dynsa_options sized = {.size = sizeof sized, .index_stride = 8};
    assert_int_equal(sparse, index_memory_with(sized, bytes));
    assert_true(sparse < index_memory_with((dynsa_options){0}, bytes) / 4);
    free(bytes.data);
}

TEST(the_last_fields_count_without_a_size) {
    dynsa_pool *pool = NULL;
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(&(dynsa_options){.thread_limit = 1}, "a", 1, &text));
    assert_in_range(text->index.segments.workers.count, 0, 1);
    dynsa_text_free(text);
    assert_ok(dynsa_pool_new(NULL, &pool));
    assert_ok(dynsa_text_new(&(dynsa_options){.pool = pool}, "a", 1, &text));
    assert_ptr_equal(text->index.segments.workers.pool, pool);
    dynsa_text_free(text);
    dynsa_pool_free(pool);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_two_families_share_a_bit),
        cmocka_unit_test(each_call_refuses_every_flag_of_another_family),
        cmocka_unit_test(a_stride_counts_without_a_size),
        cmocka_unit_test(the_last_fields_count_without_a_size),
    };
    return RUN_TESTS(tests);
}
