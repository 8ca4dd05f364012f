/* Writers and a searcher as processes, while this one renames, erases and kills.
 *
 * A writer types a token, deletes it, and reports it once the store has it. Each file moves between
 * two names. In the end, a token that no erasure can have met is listed once, and one that was
 * stored before an erasure began is in no file of the store. */
#include "store/hosts.h"

#include "base/system/system.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FILES = 4, WRITERS = 3, MOST_TOKENS = 1 << 16, SMALL_CAP = 50000 };

struct report {
    uint32_t token, file;
    int64_t opened, stored;
};

static const char *name_of(size_t file, bool is_second) {
    static const char *const NAMES[FILES][2] = {{"a", "aa"}, {"b", "bb"}, {"c", "cc"}, {"d", "dd"}};
    return NAMES[file][is_second];
}

static dynsa_store *new_store(uint64_t cap) {
    dynsa_store *store = NULL;
    if (dynsa_store_new(NULL, &(dynsa_store_options){"store", cap, true}, &store) != DYNSA_OK)
        _exit(1);
    return store;
}

/* Now and then the disk is full for a store. */
static bool lose_token(dynsa_document *document, dynsa_text *text, uint32_t token,
                       uint64_t *state) {
    char line[32];
    const size_t length = (size_t)snprintf(line, sizeof line, "token<%08x>\n", token);
    struct rlimit limit;
    (void)getrlimit(RLIMIT_FSIZE, &limit);
    const struct rlimit full = {
        random_below(state, 6) ? limit.rlim_cur : random_below(state, 20000), limit.rlim_max};
    (void)setrlimit(RLIMIT_FSIZE, &full);
    const bool is_stored = dynsa_text_replace(text, 0, 0, line, length) == DYNSA_OK &&
                           dynsa_text_commit(text, NULL) == DYNSA_OK &&
                           dynsa_text_replace(text, 0, length, NULL, 0) == DYNSA_OK &&
                           dynsa_document_saved(document, NULL) == DYNSA_OK &&
                           dynsa_document_store(document) == DYNSA_OK;
    (void)setrlimit(RLIMIT_FSIZE, &limit);
    return is_stored;
}

static void write_for_ever(uint32_t token, uint64_t cap, int reports) {
    uint64_t state = suite_seed() + token;
    dynsa_store *store = new_store(cap);
    (void)signal(SIGXFSZ, SIG_IGN);
    for (;;) {
        struct report report = {0, (uint32_t)random_below(&state, FILES), system_time(STEADY_CLOCK),
                                0};
        const char *path = name_of(report.file, file_exists(name_of(report.file, true)));
        dynsa_text *text = NULL;
        dynsa_document *document = NULL;
        if (dynsa_store_open(store, path, &(dynsa_document_options){.reads_file = true}, &text,
                             &document) != DYNSA_OK ||
            dynsa_document_describe(document).was_damaged)
            _exit(1);
        for (size_t left = dynsa_text_length(text) ? 1 + random_below(&state, 4) : 0; left--;) {
            report.token = token++;
            if (!lose_token(document, text, report.token, &state))
                continue;
            report.stored = system_time(STEADY_CLOCK);
            if (write(reports, &report, sizeof report) != sizeof report)
                _exit(1);
        }
        (void)dynsa_document_close(document, true);
        dynsa_text_free(text);
    }
}

/* Gives how many tokens it has listed, or -1 if a history could not be read. */
static ptrdiff_t list_tokens(dynsa_store *store, uint32_t *out) {
    dynsa_store_search *search = NULL;
    dynsa_lost_passage lost;
    ptrdiff_t count = 0;
    dynsa_status status = dynsa_store_search_new(store, NULL, 0, NULL, &search);
    while (status == DYNSA_OK &&
           (status = dynsa_store_search_next(search, DYNSA_UNTIL_DONE, &lost)) == DYNSA_OK)
        if (memcmp(lost.bytes, "token<", 6) == 0 && count < MOST_TOKENS)
            out[count++] = (uint32_t)strtoul(lost.bytes + 6, NULL, 16);
    count = status == DYNSA_NOT_FOUND && !dynsa_store_search_unread(search) ? count : -1;
    dynsa_store_search_free(search);
    return count;
}

static uint32_t listed[MOST_TOKENS];

static pid_t start_process(size_t role, uint32_t serial, uint64_t cap, int reports) {
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child)
        return child;
    if (role < WRITERS)
        write_for_ever(serial << 16, cap, reports);
    for (dynsa_store *store = new_store(cap); list_tokens(store, listed) >= 0;) {
    }
    _exit(1);
}

static void kill_process(pid_t child) {
    int status = 0;
    assert_int_equal(kill(child, SIGKILL), 0);
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL);
}

struct run {
    struct report *reports;
    size_t count;
    struct {
        int64_t began, ended;
        bool is_second;
    } files[FILES]; /* of its last erasure; which name it has */
};

static void erase_file(struct run *run, size_t file, dynsa_store *store) {
    run->files[file].began = system_time(STEADY_CLOCK);
    assert_true(dynsa_store_erase(store, name_of(file, !run->files[file].is_second)) <=
                DYNSA_NOT_FOUND);
    assert_true(dynsa_store_erase(store, name_of(file, run->files[file].is_second)) <=
                DYNSA_NOT_FOUND);
    run->files[file].ended = system_time(STEADY_CLOCK);
}

/* One mishap follows each report. The last file is never erased. */
static void cause_mishaps(struct run *run, uint64_t cap, uint64_t *state) {
    pid_t children[WRITERS + 1];
    int ends[2];
    uint32_t serial = 1;
    assert_int_equal(pipe(ends), 0);
    for (size_t i = 0; i < COUNT_OF(children); i++)
        children[i] = start_process(i, serial++, cap, ends[1]);
    dynsa_store *store = new_store(0);
    while (run->count < suite_rounds(2400)) {
        assert_int_equal(read(ends[0], &run->reports[run->count++], sizeof *run->reports),
                         sizeof *run->reports);
        const size_t mishap = random_below(state, 60);
        const size_t file = random_below(state, FILES);
        if (mishap < COUNT_OF(children)) {
            kill_process(children[mishap]);
            children[mishap] = start_process(mishap, serial++, cap, ends[1]);
        } else if (mishap < 8) {
            const bool was_second = run->files[file].is_second;
            assert_int_equal(rename(name_of(file, was_second), name_of(file, !was_second)), 0);
            run->files[file].is_second = !was_second;
        } else if (mishap == 8 && file + 1 < FILES) {
            erase_file(run, file, store);
        }
    }
    dynsa_store_free(store);
    for (size_t i = 0; i < COUNT_OF(children); i++)
        kill_process(children[i]);
    close(ends[0]);
    close(ends[1]);
}

static void play_processes(uint64_t cap) {
    uint64_t state = suite_seed();
    struct run run = {.reports = take(MOST_TOKENS, sizeof *run.reports)};
    for (size_t file = 0; file < FILES; file++)
        write_file(name_of(file, false), name_of(file, true), 2);
    cause_mishaps(&run, cap, &state);
    dynsa_store *store = new_store(cap);
    const ptrdiff_t count = list_tokens(store, listed);
    dynsa_store_free(store);
    assert_true(count >= 0);
    size_t kept = 0;
    size_t erased = 0;
    for (const struct report *report = run.reports; report < run.reports + run.count; report++) {
        size_t times = 0;
        for (ptrdiff_t i = 0; i < count; i++)
            times += listed[i] == report->token;
        const bool must_stay = !cap && report->opened > run.files[report->file].ended;
        const bool must_go = report->stored < run.files[report->file].began;
        if (times > !must_go || times < must_stay)
            fail_msg("token %08x of file %u is listed %zu times", report->token, report->file,
                     times);
        kept += must_stay;
        erased += must_go;
    }
    print_message("%zu tokens had to stay, and %zu to go\n", kept, erased);
    assert_true(cap ? store_bytes() < 4 * cap : kept > run.count / 8);
    free(run.reports);
}

TEST(nothing_is_lost_or_listed_twice_and_nothing_erased_returns) {
    play_processes(0);
}

TEST(nor_is_anything_doubled_or_brought_back_under_a_small_cap) {
    play_processes(SMALL_CAP);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(nothing_is_lost_or_listed_twice_and_nothing_erased_returns),
        IN_FOLDER(nor_is_anything_doubled_or_brought_back_under_a_small_cap),
    };
    return RUN_TESTS(tests);
}
