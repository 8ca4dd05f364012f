/* Bad arguments and limits: each gets its status, reads no input and changes nothing. */
#include "suite.h"

#include "model/allocator.h"

#define assert_argument(call) assert_int_equal(call, DYNSA_ERROR_ARGUMENT)
#define assert_range(call) assert_int_equal(call, DYNSA_ERROR_RANGE)
#define assert_limit(call) assert_int_equal(call, DYNSA_ERROR_LIMIT)
#define assert_not_found(call) assert_int_equal(call, DYNSA_NOT_FOUND)

static const void *key_of(void *context, const void *record, size_t *length) {
    *length = *(const size_t *)record;
    return context;
}

TEST(each_status_has_a_phrase_of_its_own) {
    for (int a = DYNSA_OK; a <= DYNSA_ERROR_FORMAT + 1; a++)
        for (int b = DYNSA_OK; b < a; b++)
            assert_string_not_equal(dynsa_status_text((dynsa_status)a),
                                    dynsa_status_text((dynsa_status)b));
}

TEST(the_version_string_spells_the_version_numbers) {
    char expected[32];
    (void)snprintf(expected, sizeof expected, "%d.%d.%d", DYNSA_VERSION_MAJOR, DYNSA_VERSION_MINOR,
                   DYNSA_VERSION_PATCH);
    assert_string_equal(dynsa_library_version(), expected);
}

static dynsa_status try_options(const dynsa_options *options) {
    dynsa_text *text = NULL;
    const dynsa_status status = dynsa_text_new(options, "a", 1, &text);
    dynsa_text_free(text);
    return status;
}

TEST(options_of_another_size_or_with_half_an_allocator_are_refused) {
    assert_ok(try_options(&(dynsa_options){0}));
    assert_argument(try_options(&(dynsa_options){.size = 1}));
    assert_argument(try_options(&(dynsa_options){.size = offsetof(dynsa_options, index_stride)}));
    assert_argument(try_options(&(dynsa_options){.size = sizeof(dynsa_options) + 8}));
    dynsa_options half = allocator_options();
    half.allocator.release = NULL;
    assert_argument(try_options(&half));
    half = allocator_options();
    half.allocator.allocate = NULL;
    assert_argument(try_options(&half));
}

TEST(a_stride_past_the_limit_is_refused) {
    dynsa_options options = DYNSA_OPTIONS_INIT;
    options.index_stride = DYNSA_STRIDE_LIMIT;
    assert_ok(try_options(&options));
    options.index_stride++;
    assert_argument(try_options(&options));
}

TEST(statistics_fit_the_size_that_the_caller_knows) {
    dynsa_text *text = text_of("abc");
    dynsa_statistics statistics[2];
    memset(statistics, 0xFF, sizeof statistics);
    assert_ok(dynsa_text_statistics(text, statistics, sizeof(size_t)));
    assert_true(statistics[0].memory < SIZE_MAX && statistics[0].index_memory == SIZE_MAX);
    assert_ok(dynsa_text_statistics(text, statistics, sizeof statistics));
    assert_true(statistics[0].owed_bytes == 3 && statistics[1].memory == 0);
    dynsa_text_free(text);
}

TEST(null_handles_are_refused) {
    size_t size = 0;
    const void *key = NULL;
    bool edited = true;
    dynsa_range range = {0, 0};
    dynsa_suffix suffix = {1, 0};
    dynsa_cursor cursor = {{0}};
    dynsa_position position = {0, 0};
    dynsa_past_match past = {0, 0, 0};
    dynsa_statistics statistics;
    dynsa_query *query = query_of("a", 0);
    const dynsa_status statuses[] = {dynsa_array_insert(NULL, "a", 1, NULL),
                                     dynsa_array_remove(NULL, 1),
                                     dynsa_array_delete(NULL, suffix),
                                     dynsa_array_search(NULL, "a", 1, &range),
                                     dynsa_array_suffix_at(NULL, 0, &suffix),
                                     dynsa_array_rank_of(NULL, suffix, &size),
                                     dynsa_array_lcp_at(NULL, 0, &size),
                                     dynsa_array_next(NULL, &cursor, NULL, NULL),
                                     dynsa_set_add(NULL, "a", 1),
                                     dynsa_set_remove(NULL, "a", 1),
                                     dynsa_set_find(NULL, "a", 1, NULL),
                                     dynsa_set_prefix(NULL, "a", 1, &range),
                                     dynsa_set_between(NULL, "a", 1, "b", 1, &range),
                                     dynsa_set_key_at(NULL, 0, &key, &size),
                                     dynsa_set_walk(NULL, range, &cursor),
                                     dynsa_set_next(NULL, &cursor, &key, &size),
                                     dynsa_records_add(NULL, "a", NULL),
                                     dynsa_records_remove(NULL, 1),
                                     dynsa_records_prefix(NULL, "a", 1, &range),
                                     dynsa_records_between(NULL, "a", 1, "b", 1, &range),
                                     dynsa_records_at(NULL, 0, &key),
                                     dynsa_records_walk(NULL, range, &cursor),
                                     dynsa_records_next(NULL, &cursor, &key),
                                     dynsa_text_read(NULL, 0, 0, NULL),
                                     dynsa_text_replace(NULL, 0, 0, "a", 1),
                                     dynsa_text_index(NULL, 0),
                                     dynsa_text_statistics(NULL, &statistics, sizeof statistics),
                                     dynsa_text_count(NULL, query, 0, 0, &size),
                                     dynsa_text_replace_all(NULL, query, 0, 0, "", 0, NULL),
                                     dynsa_text_commit(NULL, NULL),
                                     dynsa_text_undo(NULL),
                                     dynsa_text_redo(NULL),
                                     dynsa_text_checkout(NULL, 0),
                                     dynsa_text_forget(NULL),
                                     dynsa_text_versions(NULL, 0, NULL, 0, &size),
                                     dynsa_text_read_version(NULL, 0, 0, 0, NULL),
                                     dynsa_text_changes(NULL, 0, 0, NULL, 0, &size),
                                     dynsa_text_count_history(NULL, query, &size),
                                     dynsa_text_passage(NULL, past, &past),
                                     dynsa_text_line_of(NULL, 0, &size),
                                     dynsa_text_line_at(NULL, 0, NULL, NULL),
                                     dynsa_text_position_of(NULL, 0, DYNSA_UNIT_BYTE, &position),
                                     dynsa_text_offset_of(NULL, position, DYNSA_UNIT_BYTE, &size),
                                     dynsa_text_next_cluster(NULL, 0, &size)};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        assert_argument(statuses[i]);
    assert_false(dynsa_array_size(NULL) || dynsa_set_size(NULL) || dynsa_records_size(NULL) ||
                 dynsa_text_length(NULL) || dynsa_text_line_count(NULL));
    assert_true(dynsa_text_version(NULL, &edited) == DYNSA_NO_VERSION && !edited);
    dynsa_query_free(query);
}

TEST(the_array_refuses_what_it_cannot_do) {
    dynsa_array *array = NULL;
    dynsa_string_id id = 0;
    dynsa_range range;
    dynsa_suffix suffix;
    dynsa_cursor cursor;
    size_t size = 0;
    assert_argument(dynsa_array_new(NULL, DYNSA_SYMBOLS_8, NULL));
    assert_argument(dynsa_array_new(NULL, (dynsa_alphabet)4, &array));
    assert_argument(dynsa_array_new(&(dynsa_options){.size = 1}, DYNSA_SYMBOLS_8, &array));
    assert_ok(dynsa_array_new(NULL, DYNSA_SYMBOLS_8, &array));
    assert_ok(dynsa_array_insert(array, "abc", 3, &id));
    assert_argument(dynsa_array_insert(array, NULL, 1, NULL));
    assert_limit(dynsa_array_insert(array, "a", DYNSA_STRING_LIMIT + 1, NULL));
    assert_limit(dynsa_array_search(array, "a", SIZE_MAX, &range));
    assert_argument(dynsa_array_search(array, "a", 1, NULL));
    assert_range(dynsa_array_delete_run(array, (dynsa_suffix){id, 1}, SIZE_MAX));
    assert_range(dynsa_array_delete(array, (dynsa_suffix){id, SIZE_MAX}));
    assert_range(dynsa_array_suffix_at(array, 3, &suffix));
    assert_argument(dynsa_array_suffix_at(array, 0, NULL));
    assert_argument(dynsa_array_rank_of(array, (dynsa_suffix){id, 0}, NULL));
    assert_range(dynsa_array_lcp_at(array, SIZE_MAX, &size));
    assert_argument(dynsa_array_lcp_at(array, 0, NULL));
    assert_range(dynsa_array_walk(array, (dynsa_range){1, SIZE_MAX}, &cursor));
    assert_argument(dynsa_array_walk(array, (dynsa_range){0, 1}, NULL));
    assert_argument(dynsa_array_next(array, NULL, NULL, NULL));
    const dynsa_string_id unknown[] = {0, id + 1, id + 1000, id << 1, UINT64_MAX};
    for (size_t i = 0; i < COUNT_OF(unknown); i++)
        assert_not_found(dynsa_array_remove(array, unknown[i]));
    assert_int_equal(dynsa_array_size(array), 3);

    assert_ok(dynsa_array_walk(array, (dynsa_range){0, 3}, &cursor));
    assert_ok(dynsa_array_insert(array, "d", 1, NULL));
    assert_argument(dynsa_array_next(array, &cursor, &suffix, NULL));
    assert_argument(dynsa_array_next(array, &(dynsa_cursor){{0}}, &suffix, NULL));
    dynsa_array_free(array);
}

TEST(sets_refuse_what_they_cannot_do) {
    dynsa_set *set = NULL;
    dynsa_records *records = NULL;
    dynsa_range range = {0, 0};
    dynsa_cursor cursor = {{0}};
    const void *key = NULL;
    size_t size = SIZE_MAX;
    char symbol = 'a';
    assert_argument(dynsa_set_new(NULL, DYNSA_SYMBOLS_PARAMETERIZED, &set));
    assert_argument(dynsa_set_new(&(dynsa_options){.size = 1}, DYNSA_SYMBOLS_8, &set));
    assert_argument(dynsa_set_new(NULL, DYNSA_SYMBOLS_8, NULL));
    assert_ok(dynsa_set_new(NULL, DYNSA_SYMBOLS_32, &set));
    assert_limit(dynsa_set_add(set, "a", SIZE_MAX));
    assert_limit(dynsa_set_between(set, "a", SIZE_MAX, NULL, 0, &range));
    assert_limit(dynsa_set_between(set, NULL, 0, "a", SIZE_MAX, &range));
    assert_argument(dynsa_set_prefix(set, NULL, 0, NULL));
    assert_range(dynsa_set_key_at(set, 0, &key, &size));
    assert_argument(dynsa_set_key_at(set, 0, NULL, &size));
    assert_argument(dynsa_set_key_at(set, 0, &key, NULL));
    assert_argument(dynsa_set_next(set, &cursor, NULL, &size));
    assert_argument(dynsa_set_next(set, &cursor, &key, NULL));
    assert_argument(dynsa_records_new(NULL, DYNSA_SYMBOLS_8, NULL, NULL, &records));
    assert_argument(dynsa_records_new(NULL, DYNSA_SYMBOLS_8, key_of, NULL, NULL));
    assert_ok(dynsa_records_new(NULL, DYNSA_SYMBOLS_8, key_of, &symbol, &records));
    assert_limit(dynsa_records_add(records, &size, NULL));
    assert_range(dynsa_records_at(records, 0, &key));
    assert_argument(dynsa_records_at(records, 0, NULL));
    assert_argument(dynsa_records_next(records, &cursor, NULL));
    assert_int_equal(dynsa_set_size(set) + dynsa_records_size(records), 0);
    dynsa_set_free(set);
    dynsa_records_free(records);
}

TEST(edits_outside_the_text_or_its_limit_change_nothing) {
    dynsa_text *text = text_of("one\ntwo");
    dynsa_text *other = NULL;
    dynsa_query *query = query_of("o", 0);
    char byte = 0;
    assert_limit(dynsa_text_new(NULL, &byte, DYNSA_TEXT_LIMIT + 1, &other));
    assert_argument(dynsa_text_new(NULL, NULL, 1, &other));
    assert_argument(dynsa_text_new(NULL, "a", 1, NULL));
    assert_range(dynsa_text_replace(text, 8, 0, "a", 1));
    assert_range(dynsa_text_replace(text, 1, SIZE_MAX, "a", 1));
    assert_limit(dynsa_text_replace(text, 0, 0, &byte, SIZE_MAX));
    assert_limit(dynsa_text_replace(text, 0, 1, &byte, DYNSA_TEXT_LIMIT - 5));
    assert_argument(dynsa_text_replace(text, 0, 0, NULL, 1));
    assert_limit(dynsa_text_replace_all(text, query, 0, DYNSA_END, &byte, SIZE_MAX, NULL));
    assert_limit(
        dynsa_text_replace_all(text, query, 0, DYNSA_END, &byte, DYNSA_TEXT_LIMIT / 2, NULL));
    assert_argument(dynsa_text_replace_all(text, query, 0, DYNSA_END, NULL, 1, NULL));
    assert_range(dynsa_text_replace_all(text, query, 0, 8, "a", 1, NULL));
    assert_range(dynsa_text_read(text, SIZE_MAX, 2, &byte));
    assert_range(dynsa_text_read(text, 2, SIZE_MAX, &byte));
    assert_argument(dynsa_text_read(text, 0, 1, NULL));
    assert_argument(dynsa_text_statistics(text, NULL, 0));
    assert_text(text, "one\ntwo");
    assert_not_found(dynsa_text_undo(text));
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(bad_queries_and_ranges_are_refused) {
    dynsa_text *text = text_of("one\ntwo");
    dynsa_query *query = query_of("o", 0);
    dynsa_match match;
    size_t size = 0;
    assert_limit(dynsa_query_new(NULL, "a", DYNSA_PATTERN_LIMIT + 1, 0, &query));
    assert_argument(dynsa_query_new(NULL, "a", 1, 0x8000, &query));
    assert_argument(dynsa_query_new(NULL, NULL, 1, 0, &query));
    assert_argument(dynsa_query_new(NULL, "a", 1, 0, NULL));
    assert_argument(dynsa_query_new(&(dynsa_options){.size = 1}, "a", 1, 0, &query));
    assert_range(dynsa_text_count(text, query, 3, 2, &size));
    assert_range(dynsa_text_find(text, query, 0, 8, &match, 1, &size));
    assert_range(dynsa_text_find_last(text, query, DYNSA_END, DYNSA_END, &match));
    assert_argument(dynsa_text_count(text, NULL, 0, 0, &size));
    assert_argument(dynsa_text_count(text, query, 0, 0, NULL));
    assert_argument(dynsa_text_find(text, query, 0, 0, NULL, 1, &size));
    assert_argument(dynsa_text_find(text, query, 0, 0, &match, 1, NULL));
    assert_argument(dynsa_text_find_last(text, query, 0, 0, NULL));
    assert_argument(dynsa_text_find_history(text, query, NULL, 1, &size));
    assert_argument(dynsa_text_find_history(text, query, NULL, 0, NULL));
    assert_argument(dynsa_text_count_history(text, query, NULL));
    assert_argument(dynsa_text_count_history(text, NULL, &size));
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(bad_versions_and_positions_are_refused) {
    dynsa_text *text = text_of("one\ntwo");
    dynsa_past_match past = {0, 0, 1};
    dynsa_position position = {0, 0};
    size_t size = 0;
    assert_not_found(dynsa_text_checkout(text, DYNSA_NO_VERSION));
    assert_not_found(dynsa_text_passage(text, past, &past));
    assert_not_found(dynsa_text_passage(text, (dynsa_past_match){1, 0, 1}, &past));
    assert_range(dynsa_text_passage(text, (dynsa_past_match){0, 8, 0}, &past));
    assert_range(dynsa_text_passage(text, (dynsa_past_match){0, 1, SIZE_MAX}, &past));
    assert_argument(dynsa_text_passage(text, past, NULL));
    assert_argument(dynsa_text_versions(text, 0, NULL, 1, &size));
    assert_argument(dynsa_text_versions(text, 0, NULL, 0, NULL));
    assert_argument(dynsa_text_changes(text, 0, 0, NULL, 1, &size));
    assert_argument(dynsa_text_changes(text, 0, 0, NULL, 0, NULL));
    assert_range(dynsa_text_line_of(text, 8, &size));
    assert_argument(dynsa_text_line_of(text, 0, NULL));
    assert_range(dynsa_text_line_at(text, 2, &size, NULL));
    assert_argument(dynsa_text_position_of(text, 0, (dynsa_unit)3, &position));
    assert_argument(dynsa_text_position_of(text, 0, DYNSA_UNIT_BYTE, NULL));
    assert_argument(dynsa_text_offset_of(text, position, (dynsa_unit)3, &size));
    assert_argument(dynsa_text_offset_of(text, position, DYNSA_UNIT_BYTE, NULL));
    assert_range(dynsa_text_offset_of(text, (dynsa_position){2, 0}, DYNSA_UNIT_BYTE, &size));
    assert_range(dynsa_text_next_cluster(text, SIZE_MAX, &size));
    assert_argument(dynsa_text_previous_cluster(text, 1, NULL));
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_status_has_a_phrase_of_its_own),
        cmocka_unit_test(the_version_string_spells_the_version_numbers),
        cmocka_unit_test(options_of_another_size_or_with_half_an_allocator_are_refused),
        cmocka_unit_test(a_stride_past_the_limit_is_refused),
        cmocka_unit_test(statistics_fit_the_size_that_the_caller_knows),
        cmocka_unit_test(null_handles_are_refused),
        cmocka_unit_test(the_array_refuses_what_it_cannot_do),
        cmocka_unit_test(sets_refuse_what_they_cannot_do),
        cmocka_unit_test(edits_outside_the_text_or_its_limit_change_nothing),
        cmocka_unit_test(bad_queries_and_ranges_are_refused),
        cmocka_unit_test(bad_versions_and_positions_are_refused),
    };
    return RUN_TESTS(tests);
}
