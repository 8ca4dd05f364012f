/* A text, and the file that it comes from and goes back to. */
#ifndef DYNSA_TERMINAL_FILE_DOCUMENT_H
#define DYNSA_TERMINAL_FILE_DOCUMENT_H

#include "common/versions.h"
#include "disk/disk.h"
#include "terminal/encoding/encoding.h"

struct document {
    dynsa_text *text;       /* UTF-8, with the file's own line breaks */
    char *path;             /* null until it has a name */
    struct mapping mapping; /* that the text borrows, if it is only searched */
    struct encoding encoding;
    struct originals originals;
    const char *asked;   /* the encoding that the user named, or null */
    const char *newline; /* the file's commonest line break, which new lines get */
    bool mixed_newlines;
    struct stamp stamp; /* of the file as it was last read or written */
    dynsa_version saved;
};

/* Reads a file. `path` and `encoding` may be null. Close the document whether or not this succeeds.
 */
bool document_open(struct document *document, const char *path, const char *encoding,
                   bool for_editing, struct message *problem);
void document_close(struct document *document);

/* The options for the text of a document that is edited. */
dynsa_options document_options(size_t length);

/* Adds to a message that the encoding is a guess, or that it has bad bytes, if that is so. */
void document_describe_encoding(const struct document *document, struct message *message);

bool document_is_modified(const struct document *document);

/* Whether the file differs from the saved version. If it was only touched, the document takes its
 * new stamp. */
bool document_changed_on_disk(struct document *document);

/* Whether quitting would lose the text: it is modified, or its file has changed or gone. */
bool document_is_unsaved(struct document *document);

/* Gives the document the text and the encoding of any file, as one undo step. */
bool document_take_file(struct document *document, const char *path, struct message *problem);

/* Makes the text what the file now is, as one undo step. */
bool document_reload(struct document *document, struct message *problem);

/* Whether a character that is not ASCII has come in since the file was read. It commits. */
bool document_has_new_letters(struct document *document);

/* Saves under a name, which it then keeps. `is_private` is as for disk_write, and `culprit` as for
 * encoding_can_hold. */
bool document_save(struct document *document, const char *path, bool is_private, size_t *culprit,
                   struct message *problem);

static inline const char *document_name(const struct document *document) {
    return document->path ? document->path : "untitled";
}

#endif
