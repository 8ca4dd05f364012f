/* Printing and erasing what the store has, with no terminal. These return an exit status. */
#ifndef DYNSA_TERMINAL_STORED_H
#define DYNSA_TERMINAL_STORED_H

#include <stdbool.h>
#include <stddef.h>

/* --stored: for each history its date, its bytes and its file. */
int stored_print_files(void);

/* --forget, or with null --purge. */
int stored_erase(const char *path);

enum history_output { PLAIN_LINES, NUMBERED_LINES, ONLY_THE_COUNT };

/* --history: name:date:text for each line of the deleted passages that match, or only the number of
 * those passages. With no paths it searches all. The status is grep's. */
int stored_print_deleted(const char *pattern, unsigned flags, enum history_output output,
                         char *const *paths, size_t path_count);

#endif
