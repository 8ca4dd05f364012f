/* dynsa-grep: prints what ripgrep would, and uses a folder's index if it has one.
 *
 * A search of a folder goes through these files:
 *
 *     request.c      reads the command line, and pattern.c makes one query of it
 *     cache.c        opens the index, which is a saved dynsa_workspace
 *     file_list.c    walks the folder (files/), and finds the files that have changed
 *     folder.c       asks the index about the unchanged files, and scans the others
 *     printer.c      formats the matches, and output.c writes them in order
 *     refresh.c      puts the changed files into the index
 */
#include "grep/index/arena.h"
#include "grep/index/refresh.h"
#include "grep/options/pattern.h"
#include "grep/search/search.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void end_for_cut_file(int number) {
    static const char WORDS[] = "dynsa-grep: a file was cut short while it was searched\n";
    (void)number;
    (void)!write(STDERR_FILENO, WORDS, sizeof WORDS - 1);
    _exit(2);
}

static bool is_folder(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* A null path is the working folder, whose name is not printed. */
static void search_folder(struct search *search, const char *path) {
    const struct request *request = search->request;
    struct pathname real;
    struct cache cache;
    struct file_list file_list;
    if (!realpath(path ? path : ".", real.path)) {
        errors_report_path(path ? path : ".", errno);
        return;
    }
    dynsa_options options = DYNSA_OPTIONS_INIT;
    options.allocator = arena_open();
    (void)cache_find(&cache, real.path, &options);
    arena_close();
    if (file_list_make(&file_list, &cache, path, real.path, &request->choice,
                       request->no_refresh)) {
        if (unsaved_enter(search, &file_list, real.path))
            search_file_list(search, &file_list);
        else
            errors_report_path("--unsaved", ENOMEM);
        if (atomic_exchange(&search->damaged, false))
            refresh_drop_damaged(&cache);
        else
            refresh_after_search(&file_list);
    }
    file_list_free(&file_list);
    if (request->path_count > 1) /* after the last path, the end of the process frees it sooner */
        dynsa_workspace_free(cache.workspace);
}

static bool has_input(void) {
    struct stat status;
    return fstat(STDIN_FILENO, &status) == 0 &&
           (S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

static void search_all(struct search *search, bool from_input) {
    const struct request *request = search->request;
    struct message problem;
    for (size_t i = 0; i < request->path_count && search_goes_on(search); i++) {
        const char *path = request->paths[i];
        if (is_folder(path))
            search_folder(search, path);
        else
            scan_named(search, strcmp(path, "-") == 0 ? NULL : path);
    }
    if (request->path_count)
        return;
    (from_input ? scan_named : search_folder)(search, NULL);
    message_set(&problem, "no file was searched; --hidden and --no-ignore take in more");
    if (!search->searched && !errors_were_reported())
        errors_report(&problem);
}

/* True if there was a match. */
static bool run_search(struct request *request) {
    const bool one = request->path_count == 1;
    const bool from_input = one ? strcmp(request->paths[0], "-") == 0
                                : !request->path_count && !request->unsaved && has_input();
    if (!request->names)
        request->names = from_input || (one && !is_folder(request->paths[0])) ? OFF : ON;
    if (!request->numbers)
        request->numbers = request->to_terminal && !from_input ? ON : OFF;
    struct message problem;
    dynsa_query *query = pattern_compile(request, &problem);
    struct search search = {
        .request = request, .query = query, .may_span = pattern_may_span(request)};
    output_open(&search.output, request->report != LINES            ? ""
                                : request->heading == ON            ? "\n"
                                : request->before || request->after ? "--\n"
                                                                    : "");
    if (!query)
        errors_report(&problem);
    else if (request->most && (!request->unsaved || unsaved_read(&search)))
        search_all(&search, from_input);
    output_close(&search.output);
    buffer_free(&search.unsaved);
    dynsa_query_free(query);
    return atomic_load(&search.matched);
}

static void for_each_folder(const struct request *request, void (*act)(const char *path)) {
    for (size_t i = 0; i < larger(request->path_count, 1); i++)
        act(request->path_count ? request->paths[i] : ".");
}

int main(int count, char **arguments) {
    struct request request;
    struct message problem;
    bool found = true;
    (void)signal(SIGBUS, end_for_cut_file);
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    if (!request_read(&request, count, arguments, &problem))
        errors_report(&problem);
    else if (request.task == SEARCHING)
        found = run_search(&request);
    else if (request.task == INDEXING || request.task == REMOVING_INDEXES)
        for_each_folder(&request, request.task == INDEXING ? refresh_folder : cache_remove_index);
    else if (request.task == LISTING_INDEXES)
        cache_print_indexes(&request);
    else if (request.task == HELPING)
        (void)fputs(USAGE, stdout);
    else
        printf("dynsa-grep %s\n", dynsa_library_version());
    if (fflush(stdout) != 0)
        errors_report_path("the output", errno);
    const bool excused = found && request.task == SEARCHING && request.report == NOTHING;
    request_free(&request);
    return errors_were_reported() && !excused ? 2 : !found;
}
