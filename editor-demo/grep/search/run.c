/* One run of a search, path by path. */
#include "common/seconds.h"
#include "grep/errors.h"
#include "grep/index/background.h"
#include "grep/index/refresh.h"
#include "grep/search/search.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static bool is_folder(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* A null path is the standard input. */
static void search_named(struct search *search, const char *path) {
    search->searched = true;
    if (path && search_reorders(search->request)) {
        ordered_add(search, path, true);
        return;
    }
    struct channel channel = channel_open(&search->output, search->jobs++);
    struct searcher searcher = searcher_of(search, &channel);
    scan_file(&searcher, AT_FDCWD, path, path ? path : "<stdin>", true);
    channel_close(&channel);
    searcher_free(&searcher);
}

static void gather(struct search *search, const struct file_list *file_list) {
    struct buffer path = {0};
    for (size_t i = 0; i < file_list->count; i++) {
        (void)file_list_path(file_list, &file_list->entries[i], &path);
        ordered_add(search, buffer_string(&path), false);
    }
    buffer_free(&path);
}

static void print_debugging(const struct file_list *file_list) {
    size_t bytes = 0;
    for (size_t i = 0; i < file_list->count; i++) {
        const struct entry *entry = &file_list->entries[i];
        for (size_t j = 0; entry->state == INDEXED && j < entry->ranges; j++)
            bytes += file_list_ranges(file_list, entry)[j].length;
    }
    errors_note("%s: %zu files, %zu from the index, %zu changed", file_list->place->real.path,
                file_list->count + file_list->dropped,
                file_list_count(file_list, INDEXED) + file_list->dropped,
                file_list_count(file_list, CHANGED));
    errors_note("%s: the index leaves %zu bytes to read", file_list->place->real.path, bytes);
}

static void search_listed(struct search *search, struct place *place,
                          struct background *background) {
    const struct request *request = search->request;
    struct file_list file_list;
    if (!search_list_files(search, place, &file_list)) {
        errors_report_path(place->real.path, ENOMEM);
        file_list_free(&file_list);
        return;
    }
    search->searched |= file_list.count + file_list.dropped > 0;
    if (request->debugs)
        print_debugging(&file_list);
    if (search_reorders(request) && !request->quiet)
        gather(search, &file_list);
    else
        search_file_list(search, &file_list);
    background_conclude(background, &file_list, !request->quiet);
    file_list_free(&file_list);
}

/* A null path is the working folder, whose name is not printed. */
static void search_folder(struct search *search, const char *path, bool is_last) {
    const struct request *request = search->request;
    struct background background = {0};
    struct place place;
    const int error = place_open(&place, path, NULL);
    const bool tries_first =
        request->quiet && !request->statistics && !request->unsaved && !request->no_refresh;
    place.reports = true;
    place.skipped = S_ISREG(search->output_status.st_mode) ? &search->output_status : NULL;
    if (error)
        errors_report_path(path ? path : ".", error);
    else if (search->pattern && place.has_index && !place.watched.bytes && !request->no_refresh)
        background_start(&background, &place.cache);
    if (!error && !search->pattern)
        (void)search_directly(search, &place, 0, NULL);
    else if (!error && !(tries_first && search_for_first_match(search, &place)))
        search_listed(search, &place, &background);
    if (request->debugs)
        errors_note("%s: %zu folders from a watcher, %zu from saved listings", place.real.path,
                    place.watched.answered, place.saved.answered);
    if (place.cache.is_damaged)
        refresh_drop_damaged(&place.cache);
    if (is_last)
        place.cache.index = NULL; /* the end of the process frees it sooner */
    place_close(&place);
}

static bool has_input(void) {
    struct stat status;
    return fstat(STDIN_FILENO, &status) == 0 &&
           (S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

static void search_paths(struct search *search, bool from_input) {
    const struct strings *paths = &search->request->paths;
    struct message problem;
    for (size_t i = 0; i < strings_count(paths) && search_goes_on(search); i++) {
        const char *path = strings_at(paths, i);
        if (is_folder(path))
            search_folder(search, path, i + 1 == strings_count(paths));
        else
            search_named(search, strcmp(path, "-") == 0 ? NULL : path);
    }
    if (!strings_count(paths) && from_input)
        search_named(search, NULL);
    else if (!strings_count(paths))
        search_folder(search, NULL, true);
    ordered_search(search);
    message_set(&problem, "no file was searched; --hidden and --no-ignore take in more");
    if (!strings_count(paths) && search->pattern && !search->searched && !errors_were_reported())
        errors_report_file(&problem);
}

static void print_statistics(struct search *search, double seconds) {
    if (request_is_sequential(search->request))
        search->statistics.bytes_printed +=
            search->output.separators * strlen(search->output.separator);
    search->output.separator = "";
    struct channel channel = channel_open(&search->output, search->jobs++);
    statistics_put(&(struct writer){.request = search->request, .channel = &channel},
                   &search->statistics, seconds);
    channel_close(&channel);
}

/* What is printed between the lines of two files. */
static void set_separator(const struct request *request, bool has_pattern, struct buffer *out) {
    const bool has_context = (request->before || request->after) && request->context_break;
    if (has_pattern && request->report == LINES && (request->heading == ON || has_context))
        buffer_print(out, "%s%s", request->heading == ON ? "" : request->context_break,
                     request_line_break(request));
}

/* Whether ripgrep maps these by default. */
static bool are_few_files(const struct strings *paths) {
    enum { MOST_MAPPED = 10 };
    struct stat status;
    if (!strings_count(paths) || strings_count(paths) > MOST_MAPPED)
        return false;
    for (size_t i = 0; i < strings_count(paths); i++)
        if (stat(strings_at(paths, i), &status) != 0 || !S_ISREG(status.st_mode))
            return false;
    return true;
}

bool search_run(struct request *request, struct pattern *pattern) {
    const double began = seconds_now();
    const size_t paths = strings_count(&request->paths);
    const bool from_input =
        paths == 1 ? strcmp(strings_at(&request->paths, 0), "-") == 0
                   : !paths && pattern && !request->unsaved && !request->read_input && has_input();
    if (!request->names)
        request->names =
            from_input || (paths == 1 && !is_folder(strings_at(&request->paths, 0))) ? OFF : ON;
    if (!request->numbers)
        request->numbers = request->to_terminal && !from_input ? ON : OFF;
    if (!request->maps)
        request->maps = are_few_files(&request->paths) ? ON : OFF;
    struct search search = {.request = request, .pattern = pattern};
    struct buffer separator = {0};
    (void)fstat(STDOUT_FILENO, &search.output_status);
    set_separator(request, pattern, &separator);
    output_open(&search.output, buffer_string(&separator));
    if (request->most && (!request->unsaved || unsaved_read(&search)))
        search_paths(&search, from_input);
    if (request->most && request->statistics && pattern)
        print_statistics(&search, seconds_now() - began);
    output_close(&search.output);
    buffer_free(&separator);
    buffer_free(&search.unsaved);
    return atomic_load(&search.matched);
}
