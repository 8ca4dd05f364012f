/* The document's place in the library's store, and what the user is told about it. */
#ifndef DYNSA_TERMINAL_HISTORY_HISTORY_H
#define DYNSA_TERMINAL_HISTORY_HISTORY_H

#include "terminal/file/document.h"

/* With a cap of 0, nothing is read or stored. */
struct history_policy {
    uint64_t cap;
    const char *why_not; /* with a cap of 0: the cause to tell the user, or null */
    bool keeps_private;  /* the user has overruled the rule for private files */
};

struct stored_history {
    struct history_policy policy;
    dynsa_store *store;
    dynsa_document *document; /* null once it is closed */
    bool told_failure, told_private, told_erasure;
};

static inline dynsa_document_info history_info(const struct stored_history *history) {
    return dynsa_document_describe(history->document);
}

/* Gives the document its history, in which the file as it is now is the current version. Adds to
 * the message what the user should know. Free the history whether or not this succeeds. */
dynsa_status history_open(struct stored_history *history, struct history_policy policy,
                          struct document *document, struct message *message);

/* Stores the text, as unsaved work unless it is discarded. False if that was not done. */
bool history_close(struct stored_history *history, bool discard);
void history_release(struct stored_history *history);

/* Adds to the message if the text has become private, or its history was erased. */
void history_tell_news(struct stored_history *history, struct message *message);

/* Stores unsaved work when that is due, and adds any news to the message. Call this several times a
 * second. */
void history_poll(struct stored_history *history, struct message *message);

/* Stores what a save under a path would overwrite, and saves. `culprit` is as for document_save. */
bool history_save(dynsa_document *stored, struct document *document, const char *path,
                  size_t *culprit, struct message *problem);

/* Restores a passage in a file that is not open, and saves that. */
bool history_restore_elsewhere(struct stored_history *history, const char *path, const char *id,
                               struct message *problem);

#endif
