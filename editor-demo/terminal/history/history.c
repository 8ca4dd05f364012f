#include "terminal/history/history.h"

#include "common/passages.h"

#include <errno.h>
#include <sys/stat.h>

static void tell_private(const struct stored_history *history, const char *outcome,
                         struct message *message) {
    message_add(message, "%s. That is because %s.", outcome,
                dynsa_private_reason_text(history_info(history).private_reason));
}

static void tell_failure(struct stored_history *history, const char *cause,
                         struct message *message) {
    if (!history->told_failure)
        message_add(message, "History and unsaved work are not being kept: %s.", cause);
    history->told_failure = true;
}

static void describe_opening(struct stored_history *history, bool has_file,
                             struct message *message) {
    const dynsa_document_info info = history_info(history);
    history->told_private = info.private_reason != DYNSA_NOT_PRIVATE;
    if (info.error) {
        tell_failure(history, strerror(info.error), message);
    } else if (info.was_damaged) {
        message_add(message, "The stored history is damaged or too new, so it starts afresh.");
    } else if (info.private_reason && info.has_past) {
        tell_private(history, "Private file: nothing new is stored", message);
        message_add(message, "--forget erases its old history.");
    } else if (info.private_reason) {
        tell_private(history, "Private file: no history is stored", message);
        message_add(message, "--keep-history would store it.");
    } else if (!has_file) {
        message_add(message,
                    "No history is stored until the text has a file. Unsaved work is kept.");
    } else if (info.is_shared) {
        message_add(message, "Another editor has this file open. Each keeps its own unsaved work.");
    }
}

static dynsa_status open_in_store(dynsa_store *store, struct document *document,
                                  dynsa_document_options options, dynsa_document **out) {
    const dynsa_options text_options = document_options(dynsa_text_length(document->text));
    options.text = &text_options;
    const dynsa_status status =
        dynsa_store_open(store, document->path, &options, &document->text, out);
    if (status == DYNSA_OK)
        document->saved = document->originals.version = dynsa_document_describe(*out).saved;
    return status;
}

dynsa_status history_open(struct stored_history *history, struct history_policy policy,
                          struct document *document, struct message *message) {
    const dynsa_store_options settings = {.cap = policy.cap, .keeps_private = policy.keeps_private};
    const dynsa_document_options options = {
        .in_memory = !policy.cap, .keeps_index = true, .keeps_work = true};
    *history = (struct stored_history){.policy = policy};
    dynsa_status status = dynsa_store_new(NULL, &settings, &history->store);
    if (status == DYNSA_OK)
        status = open_in_store(history->store, document, options, &history->document);
    if (status == DYNSA_OK && policy.cap)
        describe_opening(history, document->path != NULL, message);
    if (policy.why_not)
        message_add(message, "No history is stored, because %s.", policy.why_not);
    return status;
}

bool history_close(struct stored_history *history, bool discard) {
    dynsa_document *document = history->document;
    history->document = NULL;
    return document && dynsa_document_close(document, discard) == DYNSA_OK;
}

void history_release(struct stored_history *history) {
    (void)history_close(history, false);
    dynsa_store_free(history->store);
    history->store = NULL;
}

void history_tell_news(struct stored_history *history, struct message *message) {
    const dynsa_document_info info = history_info(history);
    if (info.private_reason && !history->told_private && history->policy.cap)
        tell_private(history, "The file is private now, so nothing more is stored", message);
    if (info.was_erased && !history->told_erasure)
        message_add(message,
                    "This file's history was erased. Only unsaved work is kept until you quit.");
    history->told_private = info.private_reason != DYNSA_NOT_PRIVATE;
    history->told_erasure = info.was_erased;
}

void history_poll(struct stored_history *history, struct message *message) {
    const dynsa_status status = dynsa_document_poll(history->document);
    if (status == DYNSA_ERROR_LIMIT && !history->told_failure)
        message_add(message, "This file's history is over --history-cap, so it is not kept whole.");
    else if (status != DYNSA_OK && status != DYNSA_PENDING)
        tell_failure(history, status_words(status), message);
    history->told_failure |= status == DYNSA_ERROR_LIMIT;
    history_tell_news(history, message);
}

static bool fail_with(dynsa_status status, struct message *problem) {
    if (status == DYNSA_ERROR_MEMORY)
        return message_set_error(problem, "", ENOMEM);
    return message_set(problem, "%s", status_words(status));
}

/* The file is decoded here, since the store would take its bytes as they are. */
static bool keep_overwritten(dynsa_document *stored, struct document *document, const char *path,
                             struct message *problem) {
    const bool is_own = document->path && strcmp(document->path, path) == 0;
    const bool has_news = disk_stamp(path).inode && (!is_own || document_changed_on_disk(document));
    struct document old = {0};
    bool is_kept =
        !has_news || document_open(&old, path, is_own ? document->asked : NULL, true, problem);
    if (is_kept) {
        const dynsa_status status = has_news || !is_own
                                        ? dynsa_document_overwriting(stored, path, old.text)
                                        : dynsa_document_check_privacy(stored);
        is_kept = status == DYNSA_OK || fail_with(status, problem);
    }
    document_close(&old);
    return is_kept;
}

bool history_save(dynsa_document *stored, struct document *document, const char *path,
                  size_t *culprit, struct message *problem) {
    if (!keep_overwritten(stored, document, path, problem))
        return false;
    const bool is_private = dynsa_document_describe(stored).private_reason != DYNSA_NOT_PRIVATE;
    return document_save(document, path, is_private, culprit, problem);
}

static bool restore_and_save(dynsa_document *stored, struct document *document, const char *id,
                             struct message *problem) {
    const dynsa_document_info info = dynsa_document_describe(stored);
    const bool is_new = !document->stamp.inode;
    struct pathname path;
    dynsa_past_match passage;
    dynsa_status status = dynsa_document_find(stored, id, &passage);
    if (status == DYNSA_NOT_FOUND)
        return message_set(problem, "that file has changed; search again");
    if (!info.is_stored)
        return message_set(problem, "that file's present text cannot be stored first; open it");
    if (status == DYNSA_OK)
        status = dynsa_document_store(stored);
    if (status == DYNSA_OK)
        status = passage_restore(document->text, passage);
    if (status != DYNSA_OK)
        return fail_with(status, problem);
    if (!pathname_print(&path, "%s", document->path) || !disk_make_folders(path.path, problem) ||
        !history_save(stored, document, path.path, &(size_t){0}, problem))
        return false;
    if (is_new && info.mode)
        (void)chmod(path.path, (mode_t)info.mode);
    (void)dynsa_document_saved(stored, NULL);
    return true;
}

bool history_restore_elsewhere(struct stored_history *history, const char *path, const char *id,
                               struct message *problem) {
    struct document document;
    dynsa_document *stored = NULL;
    bool is_restored = document_open(&document, path, NULL, true, problem);
    if (is_restored) {
        const dynsa_status status =
            open_in_store(history->store, &document, (dynsa_document_options){0}, &stored);
        is_restored = status == DYNSA_OK ? restore_and_save(stored, &document, id, problem)
                                         : fail_with(status, problem);
    }
    (void)dynsa_document_close(stored, true);
    document_close(&document);
    return is_restored;
}
