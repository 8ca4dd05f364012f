/* Changing the text: typing, erasing, and moves through history. */
#ifndef DYNSA_TERMINAL_EDIT_CHANGES_H
#define DYNSA_TERMINAL_EDIT_CHANGES_H

#include "terminal/edit/state.h"

bool edit_replace(struct editor *editor, dynsa_match range, const char *bytes, size_t length,
                  enum action action);
void edit_type(struct editor *editor, const char *bytes, size_t length);
void edit_paste(struct editor *editor, const char *bytes, size_t length);
void edit_erase(struct editor *editor, bool forward, bool by_word);
void edit_undo(struct editor *editor);
void edit_redo(struct editor *editor);
void edit_check_out(struct editor *editor, dynsa_version version);

/* Adds bytes with each line break turned into the document's. */
void edit_add_with_newlines(struct buffer *out, const struct document *document, const char *bytes,
                            size_t length);

#endif
