/* dynsa-grep: prints what ripgrep would, and uses a folder's index if it has one.
 *
 * A search of a folder goes through these folders:
 *
 *     options/   reads the command line
 *     pattern/   gives its patterns the meaning that they have in ripgrep
 *     files/     reads files; ../tree walks the folder by the ignore files
 *     index/     finds the files that have changed since they were indexed, and later refreshes
 *                the index, which is a dynsa_file_index
 *     search/    reads what the index does not rule out of the unchanged files, and all of the
 *                others
 *     print/     formats the matches, and writes them in order
 *
 * watch/ is a process of its own, which spares index/ the checking.
 */
#include "common/parallel.h"
#include "grep/errors.h"
#include "grep/index/refresh.h"
#include "grep/options/hand_over.h"
#include "grep/options/help.h"
#include "grep/pattern/pattern.h"
#include "grep/search/search.h"
#include "grep/watch/watcher.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

/* SIGIO comes if a file is opened during the moment in which index/intake.c has a lease on it. */
static void set_up_signals(void) {
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)signal(SIGIO, SIG_IGN);
}

static void for_each_folder(const struct request *request, void (*act)(const char *path)) {
    const size_t count = strings_count(&request->paths);
    for (size_t i = 0; i < larger(count, 1); i++)
        act(count ? strings_at(&request->paths, i) : ".");
}

/* Clients read the number after "ripgrep" to learn which flags they may pass. */
static void print_version(const struct request *request) {
    printf(request->as_ripgrep ? "ripgrep 15.2.0 (emulated by dynsa-grep %s)\n" : "dynsa-grep %s\n",
           dynsa_library_version());
}

/* Checks what the flags alone cannot tell, and compiles the pattern. False after setting the
 * problem. */
static bool prepare(struct request *request, struct pattern *pattern, struct message *problem) {
    if (request->task == WATCHING && strings_count(&request->paths) > 1)
        return message_set(problem, "--watch takes one folder");
    if (request->unsaved && (request->task == LISTING_FILES || search_reorders(request)))
        return message_set(problem, "--unsaved cannot go with --files or a sorting");
    if (request->task == GENERATING)
        request->lacks_flag =
            !help_print_completions(request->generated, request->as_ripgrep ? "rg" : "dynsa-grep");
    if (request->lacks_flag)
        return message_set(problem, "cannot generate %s", request->generated);
    if (request->task == SEARCHING)
        request->lacks_flag = !pattern_compile(pattern, request, problem);
    return !request->lacks_flag;
}

/* False if a search has found nothing. */
static bool perform(struct request *request, struct pattern *pattern) {
    parallel_limit_threads(request->threads);
    /* clang-format off */
    switch (request->task) {
    case SEARCHING:        return search_run(request, pattern);
    case LISTING_FILES:    return search_run(request, NULL);
    case LISTING_TYPES:    types_print(&request->types); break;
    case INDEXING:         for_each_folder(request, refresh_folder); break;
    case WATCHING:         for_each_folder(request, watcher_run); break;
    case REMOVING_INDEXES: for_each_folder(request, cache_remove_index); break;
    case LISTING_INDEXES:  cache_print_indexes(request); break;
    case HELPING:          help_print(); break;
    case TELLING_VERSION:  print_version(request); break;
    case GENERATING:       break;
    }
    /* clang-format on */
    return true;
}

int main(int count, char **arguments) {
    struct request request;
    struct message problem;
    struct pattern pattern = {0};
    const bool ready =
        request_read(&request, count, arguments, &problem) && prepare(&request, &pattern, &problem);
    if (!ready && request.as_ripgrep && request.lacks_flag && !request.read_input)
        hand_over(arguments);
    set_up_signals();
    if (!ready)
        errors_report(&problem);
    const bool found = ready && perform(&request, &pattern);
    if (fflush(stdout) != 0)
        errors_report_path("the output", errno);
    const bool excused =
        found && request.quiet && (request.task == SEARCHING || request.task == LISTING_FILES);
    pattern_free(&pattern);
    request_free(&request);
    return errors_were_reported() && !excused ? 2 : !found;
}
