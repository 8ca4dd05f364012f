/* Reading and writing an archive outside an editor's run, and bringing its text up to date. */
#ifndef DYNSA_TERMINAL_ARCHIVE_LOADING_H
#define DYNSA_TERMINAL_ARCHIVE_LOADING_H

#include "terminal/archive/note.h"

/* `subject` is as for note_read, `length` that of the file, and `flags` are the library's. */
dynsa_status archive_load(const char *path, const char *subject, size_t length, unsigned flags,
                          struct note *note, dynsa_text **out);

/* Saves a text that was loaded, with a note. The caller holds the lock. */
dynsa_status archive_write(const char *path, const char *subject, dynsa_text *text,
                           const struct note *note);

/* Makes `fresh`, the file's present text, the saved and current version. Unsaved work that equals
 * it is no longer listed as unsaved. */
dynsa_status archive_catch_up(dynsa_text *text, struct note *note, const dynsa_text *fresh,
                              bool is_same_file);

#endif
