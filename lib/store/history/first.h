/* A history with one version, as a FIRST entry: its note, its time and its bytes, and then a
 * checksum. A saved text takes 9 KB more, which is more than most files have. */
#ifndef DYNSA_STORE_HISTORY_FIRST_H
#define DYNSA_STORE_HISTORY_FIRST_H

#include "store/folder/folder.h"
#include "store/history/note.h"

/* Encodes a text whose only version is number 0. */
INTERNAL void first_encode(struct encoder *encoder, const dynsa_text *text,
                           const struct note *note);

/* Reads a FIRST entry into a new text and its note. Errors: NOT_FOUND, FORMAT, MEMORY, IO. */
INTERNAL dynsa_status first_open(const struct folder *folder, const dynsa_options *options,
                                 const struct store_entry *entry, dynsa_text **text,
                                 struct note *note);

#endif
