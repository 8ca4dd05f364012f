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
    const dynsa_query *query;
    bool may_span;
    struct output output;
    size_t jobs;           /* how many job numbers of the output are taken */
    struct buffer unsaved; /* as --unsaved has read it */
    atomic_bool matched, damaged;
    bool searched; /* some file was searched */
};

/* False once more searching could not change the output or the exit status. */
static inline bool search_goes_on(const struct search *search) {
    return search->request->report != NOTHING || !atomic_load(&search->matched);
}

/* scanning.c */

/* What one thread needs. */
struct searcher {
    struct search *search;
    struct printer printer;
    struct source source;
    struct buffer path;
};

struct searcher searcher_of(struct search *search);
void searcher_free(struct searcher *searcher);

/* Ends the printer's file, and prints the error if there was one. */
void searcher_conclude(struct searcher *searcher, dynsa_status status);

/* A file that a walk has found, which is skipped if it is binary. */
void scan_entry(struct searcher *searcher, const struct file_list *file_list,
                const struct entry *entry);

/* A file that was named, or with null the standard input. */
void scan_named(struct search *search, const char *path);

/* folder.c */
void search_file_list(struct search *search, const struct file_list *file_list);

/* unsaved.c */

/* Reads the standard input: for each file an absolute path, a NUL, its text and a NUL. */
bool unsaved_read(struct search *search);

/* Marks the entries of unsaved files, and adds those that are not on disk. False if memory runs
 * out. */
bool unsaved_enter(const struct search *search, struct file_list *file_list, const char *real);

#endif
