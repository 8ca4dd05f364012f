/* Workers, pools and concurrent readers. This also runs under ThreadSanitizer. */
#include "folder.h"

#include "model/allocator.h"
#include "model/sample_text.h"
#include "text/text.h"

enum { LENGTH = 600000, READERS = 3 };

static bool threads_fail;
static size_t threads_started;

/* The linker sends the library's calls here. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
bool __real_system_thread_start(struct system_thread *thread);
bool __wrap_system_thread_start(struct system_thread *thread);

bool __wrap_system_thread_start(struct system_thread *thread) {
    threads_started++;
    return !threads_fail && __real_system_thread_start(thread);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static dynsa_text *building_with(dynsa_options options, struct bytes words) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(&options, words.data, words.length, &text));
    while (!text->index.segments.sorter || !text->index.segments.sorter->started)
        assert_int_equal(dynsa_text_index(text, 0), DYNSA_PENDING);
    assert_true(statistics_of(text).building);
    return text;
}

/* The test allocator takes no lock, so a worker that allocated would be seen to race. */
static dynsa_text *building_text(struct bytes words) {
    return building_with(allocator_options(), words);
}

TEST(edits_and_queries_during_a_build_are_kept_and_exact) {
    struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_text *text = building_text(words);
    uint64_t state = suite_seed();
    for (size_t round = 0; round < 3 || statistics_of(text).building; round++) {
        const size_t offset = random_below(&state, words.length - 10);
        assert_ok(dynsa_text_replace(text, offset, 3, "EDIT", 4));
        assert_ok(dynsa_text_commit(text, NULL));
        words.data = splice(words.data, 1, words.length++, offset, 3, "EDIT", 4);
        assert_count_agrees(text, words, words.data + offset + round % 7, 3);
        assert_in_range(dynsa_text_index(text, 2000), DYNSA_OK, DYNSA_PENDING);
    }
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    steps.scanned = 0;
    assert_count_agrees(text, words, "EDIT", 4);
    assert_few_steps(scanned, 2048);
    dynsa_text_free(text);
    free(words.data);
}

TEST(freeing_cancels_a_build) {
    const struct bytes words = random_words((size_t)10 * LENGTH, suite_seed());
    steps.sorted = 0;
    for (unsigned percent = 0; percent < 50; percent = 3 * percent + 1) {
        dynsa_text *text = building_text(words);
        while (100 * statistics_of(text).progress < percent)
            assert_int_equal(dynsa_text_index(text, 0), DYNSA_PENDING);
        dynsa_text_free(text);
        assert_int_equal(allocator_state.bytes, 0);
    }
    assert_few_steps(sorted, 0);
    free(words.data);
}

TEST(forgetting_the_text_that_is_being_sorted_cancels_its_build) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_text *text = building_text(words);
    assert_ok(dynsa_text_replace(text, 0, LENGTH, "small", 5));
    assert_ok(dynsa_text_forget(text));
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_in_range(allocator_state.bytes, 1, LENGTH / 10);
    assert_int_equal(count_of(text, "all", 0), 1);
    dynsa_text_free(text);
    free(words.data);
}

TEST(when_no_thread_can_start_the_caller_does_the_work) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    threads_fail = true;
    dynsa_text *text = indexed_text(words.data, words.length);
    threads_fail = false;
    assert_count_agrees(text, words, words.data + 1000, 4);
    dynsa_text_free(text);
    free(words.data);
}

TEST(a_build_starts_no_more_workers_than_its_limit) {
    const struct bytes words = random_words((size_t)2 * LENGTH, suite_seed());
    for (size_t limit = 0; limit < 2; limit++) {
        dynsa_options options = allocator_options();
        options.flags = limit ? 0 : DYNSA_NO_THREADS;
        options.thread_limit = 1;
        threads_started = 0;
        dynsa_text_free(indexed_with(options, words));
        assert_int_equal(threads_started, limit);
    }
    free(words.data);
}

TEST(sixty_texts_share_the_workers_of_one_pool) {
    const struct bytes words = random_words(LENGTH / 12, suite_seed());
    dynsa_options options = allocator_options();
    dynsa_text *texts[60];
    options.thread_limit = 2;
    threads_started = 0;
    assert_ok(dynsa_pool_new(&options, &options.pool));
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        texts[i] = building_with(options, words);
    dynsa_pool_free(options.pool);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (i % 3) {
            catch_up(texts[i]);
            steps.scanned = 0;
            assert_count_agrees(texts[i], words, words.data + i, 6);
            assert_few_steps(scanned, 0);
        }
        dynsa_text_free(texts[i]);
    }
    assert_in_range(threads_started, 1, 2);
    assert_int_equal(allocator_state.bytes, 0);
    free(words.data);
}

struct reading {
    const dynsa_text *text;
    const dynsa_query *query;
    size_t answers[8];
};

static void read_text(void *argument) {
    struct reading *job = argument;
    size_t *answers = job->answers;
    for (size_t round = 0; round < 10; round++) {
        dynsa_match matches[50];
        dynsa_statistics statistics;
        CHECK_OK(dynsa_text_count(job->text, job->query, 0, DYNSA_END, &answers[0]));
        CHECK_OK(dynsa_text_find(job->text, job->query, 100, DYNSA_END, matches, 50, &answers[1]));
        CHECK_OK(dynsa_text_count_history(job->text, job->query, &answers[2]));
        CHECK_OK(dynsa_text_line_of(job->text, matches[0].offset, &answers[3]));
        CHECK_OK(dynsa_text_changes(job->text, 0, 1, NULL, 0, &answers[4]));
        CHECK_OK(dynsa_text_from_units(job->text, LENGTH / 2, DYNSA_UNIT_UTF16, &answers[5]));
        CHECK_OK(dynsa_text_read_version(job->text, 1, 2000, sizeof answers[6], &answers[6]));
        answers[7] = (size_t)dynsa_text_version(job->text, NULL);
        CHECK_OK(dynsa_text_statistics(job->text, &statistics, sizeof statistics));
    }
}

static void assert_readers_agree(const dynsa_text *text, const dynsa_query *query) {
    struct reading alone = {text, query, {0}};
    struct reading jobs[READERS];
    struct system_thread threads[READERS];
    for (size_t i = 0; i < READERS; i++) {
        jobs[i] = alone;
        threads[i] = (struct system_thread){.run = read_text, .context = &jobs[i]};
        assert_true(system_thread_start(&threads[i]));
    }
    read_text(&alone);
    assert_true(alone.answers[0] && alone.answers[2]);
    for (size_t i = 0; i < READERS; i++) {
        system_thread_join(&threads[i]);
        assert_memory_equal(jobs[i].answers, alone.answers, sizeof alone.answers);
    }
}

TEST(readers_share_a_text_and_a_query_during_a_build_and_after) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_text *text = building_with((dynsa_options)DYNSA_OPTIONS_INIT, words);
    dynsa_query *query = query_of("Ab", DYNSA_IGNORE_CASE);
    assert_ok(dynsa_text_replace(text, 1000, 100000, "ab", 2));
    assert_ok(dynsa_text_commit(text, NULL));
    assert_readers_agree(text, query);
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_readers_agree(text, query);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

TEST(readers_load_the_blocks_and_the_history_of_a_saved_file_together) {
    const struct bytes words = random_words(LENGTH, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    dynsa_query *query = query_of("Ab", DYNSA_IGNORE_CASE);
    assert_ok(dynsa_text_replace(text, 1000, 100000, "ab", 2));
    assert_ok(dynsa_text_commit(text, NULL));
    add_keys(text, 5000);
    assert_ok(dynsa_text_save(text, "saved"));
    dynsa_text_free(text);
    text = opened_text("saved");
    assert_true(atomic_load(&text->unread) != NULL);
    assert_readers_agree(text, query);
    dynsa_query_free(query);
    dynsa_text_free(text);
    free(words.data);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_and_queries_during_a_build_are_kept_and_exact),
        cmocka_unit_test(freeing_cancels_a_build),
        cmocka_unit_test(forgetting_the_text_that_is_being_sorted_cancels_its_build),
        cmocka_unit_test(when_no_thread_can_start_the_caller_does_the_work),
        cmocka_unit_test(a_build_starts_no_more_workers_than_its_limit),
        cmocka_unit_test(sixty_texts_share_the_workers_of_one_pool),
        cmocka_unit_test(readers_share_a_text_and_a_query_during_a_build_and_after),
        IN_FOLDER(readers_load_the_blocks_and_the_history_of_a_saved_file_together),
    };
    return RUN_TESTS(tests);
}
