/* A recorder, told of changes as a host would. The test moves the clocks in place of waiting. */
#include "store/hosts.h"

#include "model/allocator.h"

static int64_t steady_skipped, calendar_skipped;

int64_t __real_system_time(enum system_clock clock);  /* NOLINT */
int64_t __wrap_system_time(enum system_clock clock);  /* NOLINT */
int64_t __wrap_system_time(enum system_clock clock) { /* NOLINT */
    return __real_system_time(clock) + (clock == STEADY_CLOCK     ? steady_skipped
                                        : clock == CALENDAR_CLOCK ? calendar_skipped
                                                                  : 0);
}

enum { HALF_A_MINUTE = 30000000 };

/* Runs until nothing is due for half a minute. Gives the first error. */
static dynsa_status settle(dynsa_recorder *recorder) {
    dynsa_status first = DYNSA_OK;
    for (uint64_t wait = 0; wait < HALF_A_MINUTE;) {
        steady_skipped += (int64_t)wait;
        const dynsa_status status = dynsa_recorder_run(recorder, DYNSA_UNTIL_DONE, &wait);
        first = first == DYNSA_OK ? status : first;
    }
    return first;
}

static dynsa_recorder *start_recorder(dynsa_store *store, const char *paths, size_t length) {
    dynsa_recorder *recorder = NULL;
    assert_ok(dynsa_recorder_new(store, "tree", &recorder));
    assert_ok(dynsa_recorder_check(recorder, paths, length, 0));
    assert_ok(settle(recorder));
    return recorder;
}

static void change_file(dynsa_recorder *recorder, const char *path, const void *bytes,
                        size_t length) {
    write_file(path, bytes, length);
    assert_ok(dynsa_recorder_changed(recorder, path + strlen("tree/")));
    assert_ok(settle(recorder));
}

static void change_to_words(dynsa_recorder *recorder, const char *path, size_t length,
                            uint64_t seed) {
    const struct bytes words = random_words(length, seed);
    change_file(recorder, path, words.data, words.length);
    free(words.data);
}

TEST(each_state_is_a_version_also_of_a_file_that_has_gone) {
    make_folder("tree");
    write_file("tree/a", BYTES("the first idea\n"));
    dynsa_store *store = store_with_cap(0);
    dynsa_recorder *recorder = start_recorder(store, BYTES("a\0"));
    change_file(recorder, "tree/a", BYTES("then a second idea came\n"));
    assert_true(system_remove("tree/a"));
    assert_ok(dynsa_recorder_removed(recorder, "a"));
    assert_ok(settle(recorder));
    assert_string_equal(lost_with("first"), "a (removed):the first idea\n");
    assert_string_equal(lost_with("second"), "a (removed):then a second idea came\n");
    assert_int_equal(dynsa_recorder_describe(recorder).recorded, 0);
    dynsa_recorder_free(recorder);
    dynsa_store_free(store);
}

TEST(a_file_that_never_stops_changing_waits_and_is_recorded_later) {
    enum { LENGTH = 2 << 20, DEBT = 16 << 20 };
    make_folder("tree");
    dynsa_store *store = store_with_cap(0);
    dynsa_recorder *recorder = start_recorder(store, NULL, 0);
    char *output = malloc(LENGTH);
    assert_non_null(output);
    for (int round = 0; round < 20; round++) {
        memset(output, 'a' + round, LENGTH);
        change_file(recorder, "tree/output", output, LENGTH);
    }
    free(output);
    assert_int_equal(dynsa_recorder_describe(recorder).busy, 1);
    assert_in_range(store_bytes(), DEBT / 2, DEBT + 4 * LENGTH);

    change_file(recorder, "tree/output", BYTES("the last line\n"));
    change_file(recorder, "tree/notes", BYTES("a quiet file\n"));
    assert_int_equal(store_files_with("a quiet file"), 1);
    assert_int_equal(store_files_with("the last line"), 0);
    steady_skipped += INT64_C(86400000000);
    calendar_skipped += INT64_C(86400000000);
    assert_ok(settle(recorder));
    calendar_skipped = 0;
    assert_int_equal(store_files_with("the last line"), 1);
    assert_int_equal(dynsa_recorder_describe(recorder).busy, 0);
    dynsa_recorder_free(recorder);
    dynsa_store_free(store);
}

TEST(what_is_only_recorded_never_pushes_out_an_edited_history) {
    enum { CAP = 400000 };
    make_folder("tree");
    write_file("tree/edited", BYTES("an old idea\n-\n"));
    rewrite_file("tree/edited", "-\n");
    dynsa_store *store = store_with_cap(CAP);
    dynsa_recorder *recorder = start_recorder(store, BYTES("edited\0"));
    for (unsigned round = 0; round < 90; round++) {
        char path[32];
        (void)snprintf(path, sizeof path, "tree/built-%u", round % 30);
        change_to_words(recorder, path, 20000 + round, suite_seed() + round);
        assert_in_range(store_bytes(), 1, CAP);
    }
    assert_string_equal(lost_with("an old idea"), "edited:an old idea\n");
    dynsa_recorder_free(recorder);
    dynsa_store_free(store);
}

/* Whether no allocation has failed. The recorder must get over one that does. */
static bool record_with_fault(size_t fault) {
    const dynsa_options options = allocator_options();
    dynsa_store *store = NULL;
    dynsa_recorder *recorder = NULL;
    char line[64];
    write_file("tree/a", line, (size_t)snprintf(line, sizeof line, "state_%u_\n", (unsigned)fault));
    allocator_state = (struct allocator_state){.fault = fault};
    dynsa_status status =
        dynsa_store_new(&options, &(dynsa_store_options){"store", 0, true}, &store);
    if (status == DYNSA_OK)
        status = dynsa_recorder_new(store, "tree", &recorder);
    if (status == DYNSA_OK)
        status = dynsa_recorder_changed(recorder, "a");
    if (status == DYNSA_OK) {
        status = settle(recorder);
        write_file("tree/a", BYTES("-\n"));
        *strchr(line, '\n') = '\0';
        assert_non_null(strstr(lost_with(line), line));
    }
    assert_true(status == DYNSA_OK || status == DYNSA_ERROR_MEMORY);
    dynsa_recorder_free(recorder);
    dynsa_store_free(store);
    assert_int_equal(allocator_state.bytes, 0);
    return !allocator_state.failures;
}

TEST(a_failed_allocation_leaks_nothing_and_the_state_is_recorded_later) {
    make_folder("tree");
    write_file("tree/a", BYTES("-\n"));
    dynsa_store *store = store_with_cap(0);
    dynsa_recorder_free(start_recorder(store, BYTES("a\0")));
    dynsa_store_free(store);
    size_t fault = 1;
    while (!record_with_fault(fault))
        fault += suite_rounds(8) == 8 ? 1 : 7;
    assert_true(fault > 20);
}

TEST(bad_arguments_are_refused) {
    make_folder("tree");
    dynsa_store *store = store_with_cap(0);
    dynsa_recorder *recorder = start_recorder(store, NULL, 0);
    const dynsa_status statuses[] = {dynsa_recorder_new(store, NULL, &recorder),
                                     dynsa_recorder_check(recorder, BYTES("no NUL"), 0),
                                     dynsa_recorder_changed(recorder, NULL),
                                     dynsa_recorder_removed(NULL, "a"),
                                     dynsa_recorder_run(recorder, 0, NULL),
                                     dynsa_store_list_recorders(store, NULL, NULL)};
    for (size_t i = 0; i < COUNT_OF(statuses); i++)
        assert_int_equal(statuses[i], DYNSA_ERROR_ARGUMENT);
    dynsa_recorder_free(recorder);
    dynsa_store_free(store);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(each_state_is_a_version_also_of_a_file_that_has_gone),
        IN_FOLDER(a_file_that_never_stops_changing_waits_and_is_recorded_later),
        IN_FOLDER(what_is_only_recorded_never_pushes_out_an_edited_history),
        IN_FOLDER(a_failed_allocation_leaks_nothing_and_the_state_is_recorded_later),
        IN_FOLDER(bad_arguments_are_refused),
    };
    return RUN_TESTS(tests);
}
