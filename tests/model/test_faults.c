/* Allocation failure. A play is repeated with its first allocation failing, then its second, and so
 * on. The play itself checks that a refused call changed nothing, and that nothing leaks. */
#include "suite.h"

#include "model/allocator.h"

/* Sweeps plays until faults of both kinds have struck each of the calls named. */
static void sweep(void (*play)(struct script *), size_t least, const char *const *calls,
                  size_t count) {
    enum { SCRIPT = 220, MOST_ALLOCATIONS = 350, MOST_SEEDS = 3000 };
    uint64_t failed_call[2] = {0, 0};
    size_t faults = 0;
    for (uint64_t seed = suite_seed();
         faults < least || (failed_call[0] & failed_call[1]) != bits_below((unsigned)count);
         seed++) {
        assert_true(seed - suite_seed() < MOST_SEEDS);
        allocator_state = (struct allocator_state){.swept = true};
        play_seed(play, seed, SCRIPT);
        const size_t allocations =
            allocator_state.allocations <= MOST_ALLOCATIONS ? allocator_state.allocations : 0;
        for (size_t run = 0; run < 2 * allocations; run++, faults++) {
            allocator_state =
                (struct allocator_state){.swept = true, .fault = run / 2 + 1, .lasting = run % 2};
            play_seed(play, seed, SCRIPT);
            CHECK(allocator_state.failed_call);
            for (unsigned i = 0; i < count; i++)
                if (strncmp(allocator_state.failed_call, calls[i], strlen(calls[i])) == 0)
                    failed_call[run % 2] |= bit(i);
        }
    }
    print_message("%zu faults fired\n", faults);
}

TEST(array_calls_survive_every_failed_allocation) {
    const char *const calls[] = {"dynsa_array_new(", "dynsa_array_insert(", "dynsa_array_remove(",
                                 "dynsa_array_search("};
    sweep(play_array, 1000, calls, COUNT_OF(calls));
}

TEST(set_calls_survive_every_failed_allocation) {
    const char *const calls[] = {"dynsa_set_new(", "dynsa_set_add(", "dynsa_records_new(",
                                 "dynsa_records_add("};
    sweep(play_set, 1000, calls, COUNT_OF(calls));
}

TEST(text_calls_survive_every_failed_allocation) {
    const char *const calls[] = {
        "dynsa_text_new(",         "dynsa_text_replace(",    "dynsa_text_index(",
        "dynsa_text_commit(",      "dynsa_text_undo(",       "dynsa_text_redo(",
        "dynsa_text_checkout(",    "dynsa_text_changes(",    "dynsa_text_forget(",
        "dynsa_text_replace_all(", "dynsa_text_apply(",      "dynsa_text_update(",
        "dynsa_text_save(",        "dynsa_text_save_start(", "dynsa_text_open(",
        "dynsa_text_export(",      "dynsa_text_import(",     "dynsa_text_commit_or_checkout("};
    sweep(play_text, 6000, calls, COUNT_OF(calls));
}

TEST(finding_survives_every_failed_allocation) {
    const char *const calls[] = {"dynsa_query_new(",          "dynsa_text_count(",
                                 "dynsa_text_find(",          "dynsa_text_find_last(",
                                 "dynsa_text_find_history(",  "dynsa_text_count_history(",
                                 "dynsa_history_search_new(", "dynsa_history_search_advance("};
    sweep(play_query, 1000, calls, COUNT_OF(calls));
}

static void assert_comes_to_rest(dynsa_text *text) {
    for (size_t calls = 0; dynsa_text_index(text, 0) == DYNSA_PENDING; calls++)
        assert_true(calls < 20000);
}

/* At some limits a sweep finds memory, and the pending span that it serves then does not. */
TEST(indexing_comes_to_rest_at_every_memory_limit) {
    const struct bytes words = random_words(600, suite_seed());
    for (size_t limit = 3000; limit < 16000; limit += 24) {
        dynsa_text *text = indexed_with(
            (dynsa_options){.index_memory_limit = limit, .flags = DYNSA_NO_THREADS}, words);
        edit_and_commit(text, 20, 500, "");
        assert_comes_to_rest(text);
        assert_ok(dynsa_text_undo(text));
        for (size_t at = 0; at < words.length; at += 90)
            edit_and_commit(text, at, 1, "#");
        assert_comes_to_rest(text);
        dynsa_text_free(text);
    }
    free(words.data);
}

TEST(regular_expressions_survive_every_failed_allocation) {
    const char *const calls[] = {"dynsa_query_new_regex(", "dynsa_text_count(", "dynsa_search_new(",
                                 "dynsa_search_advance("};
    sweep(play_regex, 1000, calls, COUNT_OF(calls));
}

TEST(approximate_queries_survive_every_failed_allocation) {
    const char *const calls[] = {"dynsa_query_new_approximate(", "dynsa_text_count(",
                                 "dynsa_text_find_history(", "dynsa_search_advance("};
    sweep(play_typos, 1000, calls, COUNT_OF(calls));
}

TEST(workspace_calls_survive_every_failed_allocation) {
    const char *const calls[] = {
        "dynsa_workspace_new(",        "dynsa_workspace_put(",    "dynsa_workspace_remove(",
        "dynsa_workspace_text(",       "dynsa_workspace_index(",  "dynsa_workspace_count(",
        "dynsa_workspace_find_until(", "dynsa_workspace_save(",   "dynsa_workspace_open(",
        "dynsa_workspace_complete(",   "dynsa_workspace_offload("};
    sweep(play_workspace, 2000, calls, COUNT_OF(calls));
}

TEST(an_index_of_files_survives_every_failed_allocation) {
    const char *const calls[] = {"dynsa_file_indexer_new(",    "dynsa_file_indexer_put(",
                                 "dynsa_file_indexer_remove(", "dynsa_file_indexer_save(",
                                 "dynsa_file_index_open(",     "dynsa_file_index_search(",
                                 "dynsa_file_index_verify("};
    sweep(play_files, 600, calls, COUNT_OF(calls));
}

TEST(an_update_survives_the_loss_of_its_first_edit) {
    static const char NEW[] = "added one x\nx\nx\n two";
    dynsa_status status = DYNSA_ERROR_MEMORY;
    for (size_t fault = 1; status != DYNSA_OK; fault++) {
        const dynsa_options options = allocator_options();
        dynsa_text *text = NULL;
        allocator_state = (struct allocator_state){0};
        assert_ok(dynsa_text_new(&options, "one x\n two.", 11, &text));
        allocator_state.fault = allocator_state.allocations + fault;
        status = ATTEMPT(dynsa_text_update(text, 0, 11, NEW, strlen(NEW)));
        assert_text(text, status == DYNSA_OK ? NEW : "one x\n two.");
        dynsa_text_free(text);
    }
}

TEST(completing_and_short_counts_survive_every_failed_allocation) {
    const char *const calls[] = {"dynsa_text_index(", "dynsa_text_replace(", "dynsa_text_open(",
                                 "dynsa_text_complete("};
    sweep(play_words, 2000, calls, COUNT_OF(calls));
    sweep(play_letters, 1000, calls, COUNT_OF(calls) - 1);
}

TEST(long_histories_survive_every_failed_allocation) {
    const char *const calls[] = {"dynsa_text_commit(",        "dynsa_text_commit_at(",
                                 "dynsa_text_undo(",          "dynsa_text_read_version(",
                                 "dynsa_text_count_history(", "dynsa_text_index("};
    sweep(play_history, 2000, calls, COUNT_OF(calls));
}

TEST(passages_survive_every_failed_allocation) {
    const char *const calls[] = {"dynsa_text_find_passages(", "dynsa_text_list_passages(",
                                 "dynsa_passage_search_new(", "dynsa_passage_search_advance(",
                                 "dynsa_text_passage_info("};
    sweep(play_deleted, 2000, calls, COUNT_OF(calls));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(array_calls_survive_every_failed_allocation),
        cmocka_unit_test(set_calls_survive_every_failed_allocation),
        cmocka_unit_test(text_calls_survive_every_failed_allocation),
        cmocka_unit_test(indexing_comes_to_rest_at_every_memory_limit),
        cmocka_unit_test(finding_survives_every_failed_allocation),
        cmocka_unit_test(regular_expressions_survive_every_failed_allocation),
        cmocka_unit_test(approximate_queries_survive_every_failed_allocation),
        cmocka_unit_test(workspace_calls_survive_every_failed_allocation),
        cmocka_unit_test(an_index_of_files_survives_every_failed_allocation),
        cmocka_unit_test(an_update_survives_the_loss_of_its_first_edit),
        cmocka_unit_test(completing_and_short_counts_survive_every_failed_allocation),
        cmocka_unit_test(long_histories_survive_every_failed_allocation),
        cmocka_unit_test(passages_survive_every_failed_allocation),
    };
    return RUN_TESTS(tests);
}
