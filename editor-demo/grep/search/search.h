/* Searching files, streams and folders, and printing what is found. */
#ifndef DYNSA_GREP_SEARCH_SEARCH_H
#define DYNSA_GREP_SEARCH_SEARCH_H

#include "grep/files/source.h"
#include "grep/index/file_list.h"
#include "grep/print/printer.h"

#include <stdatomic.h>

/* One run of the command. */
struct search {
    const struct request *request;
    struct pattern *pattern; /* null with --files */
    struct output output;
    struct stat output_status;
    size_t jobs;           /* how many job numbers of the output are taken */
    struct buffer unsaved; /* as --unsaved has read it */
    struct buffer ordered; /* the files that wait to be sorted; see ordered.c */
    atomic_bool matched;
    bool searched;                /* some file was searched */
    struct statistics statistics; /* under the output's lock */
};

/* False once more searching could not change the output or the exit status. */
static inline bool search_goes_on(const struct search *search) {
    return !search->request->quiet || search->request->statistics || !atomic_load(&search->matched);
}

/* run.c: searches the paths of a request, or lists their files if the pattern is null. True if it
 * found any. */
bool search_run(struct request *request, struct pattern *pattern);

/* scanning.c */

/* What one thread needs. */
struct searcher {
    struct search *search;
    struct printer printer;
    struct source source;
    struct buffer path;
};

struct searcher searcher_of(struct search *search, struct channel *channel);
void searcher_free(struct searcher *searcher);

/* Searches a file, or with --files prints its name. `path` is relative to `folder`, and null for
 * the standard input. A binary file is skipped unless it was `named` on the command line. */
void scan_file(struct searcher *searcher, int folder, const char *path, const char *name,
               bool named);

void scan_entry(struct searcher *searcher, const struct file_list *file_list,
                const struct entry *entry);

/* direct.c: searches the files of a place as it walks. `deadline` is a time of seconds_now, or 0
 * for none, and `only` is as in a walk. False if it has stopped for the deadline. */
bool search_directly(struct search *search, struct place *place, double deadline, const char *only);

/* first_match.c: tries to settle a search with -q early. False if the answer is still open. */
bool search_for_first_match(struct search *search, struct place *place);

/* folder.c */

/* Lists a place's files, but for those of which the index shows that nothing would be printed.
 * False if memory runs out. Free the list either way. */
bool search_list_files(const struct search *search, struct place *place, struct file_list *out);

void search_file_list(struct search *search, const struct file_list *file_list);

/* ordered.c, for another order than that of the walk: the files are gathered, and searched at the
 * end. */
bool search_reorders(const struct request *request);
void ordered_add(struct search *search, const char *path, bool named);
void ordered_search(struct search *search);

/* unsaved.c */

/* Reads the standard input: for each file an absolute path, a NUL, its text and a NUL. */
bool unsaved_read(struct search *search);

/* Marks the entries of unsaved files, and adds those that are not on disk. False if memory runs
 * out. */
bool unsaved_enter(const struct search *search, struct file_list *file_list);

#endif
