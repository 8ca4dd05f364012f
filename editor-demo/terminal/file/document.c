#include "terminal/file/document.h"

#include "common/parallel.h"
#include "terminal/file/memory_limit.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static void choose_newline(struct document *document, const struct buffer *text) {
    static const char *const NEWLINES[] = {"\n", "\r\n", "\r"};
    size_t counts[3] = {0, 0, 0};
    for (size_t at = 0; at < smaller(text->length, 1 << 20); at++) {
        const bool pair = text->bytes[at] == '\r' && text->bytes[at + 1] == '\n';
        if (text->bytes[at] == '\n' || text->bytes[at] == '\r')
            counts[pair ? 1 : text->bytes[at] == '\r' ? 2 : 0]++;
        at += pair;
    }
    size_t best = 0;
    for (size_t i = 1; i < LENGTH_OF(counts); i++)
        best = counts[i] > counts[best] ? i : best;
    document->newline = NEWLINES[best];
    document->mixed_newlines = counts[0] + counts[1] + counts[2] > counts[best];
}

dynsa_options document_options(size_t length) {
    dynsa_options options = DYNSA_OPTIONS_INIT;
    options.flags = DYNSA_INDEX_WORDS;
    options.index_memory_limit = memory_limit_for_index(length);
    return options;
}

struct borrowing {
    struct document *document;
    const char *encoding;
};

/* One thread finds the encoding, while another takes the file for UTF-8. */
static void borrow_or_check(void *context, size_t number) {
    const struct borrowing *job = context;
    struct document *document = job->document;
    const struct mapping file = document->mapping;
    const size_t mark = memcmp(file.bytes, UTF8_BOM, strlen(UTF8_BOM)) == 0 ? strlen(UTF8_BOM) : 0;
    if (number) {
        document->encoding = encoding_choose(file.bytes, file.length, job->encoding);
        document->encoding.guessed &= !mark;
    } else {
        (void)dynsa_text_new(&(dynsa_options){.flags = DYNSA_BORROW}, file.bytes + mark,
                             file.length - mark, &document->text);
    }
}

/* Tries to make a text that reads a mapping of the file. False if the file is small, or is not
 * UTF-8. */
static bool borrow(struct document *document, const char *encoding) {
    document->mapping = disk_map(document->path);
    if (document->mapping.bytes)
        parallel_run(borrow_or_check, &(struct borrowing){document, encoding}, 2);
    if (document->encoding.scheme != UTF8) {
        dynsa_text_free(document->text);
        document->text = NULL;
    }
    return document->text;
}

static bool load(struct document *document, struct buffer *bytes, const char *encoding,
                 bool for_editing, struct message *problem) {
    if ((document->path && !disk_read(document->path, for_editing, bytes, problem)) ||
        !encoding_decode(bytes, encoding, &document->encoding, &document->originals, problem))
        return false;
    choose_newline(document, bytes);
    const dynsa_options options = document_options(bytes->length);
    const dynsa_status status =
        dynsa_text_new(&options, bytes->bytes, bytes->length, &document->text);
    if (status == DYNSA_ERROR_MEMORY)
        return message_set_error(problem, "", ENOMEM);
    return status == DYNSA_OK || message_set(problem, "%s", dynsa_status_text(status));
}

bool document_open(struct document *document, const char *path, const char *encoding,
                   bool for_editing, struct message *problem) {
    *document = (struct document){.path = path ? strdup(path) : NULL, .asked = encoding};
    if (path && !document->path)
        return message_set_error(problem, "", ENOMEM);
    if (path)
        document->stamp = disk_stamp(path);
    struct buffer bytes = {0};
    struct message cause;
    const bool loaded = (path && !for_editing && borrow(document, encoding)) ||
                        load(document, &bytes, encoding, for_editing, &cause);
    buffer_free(&bytes);
    if (loaded)
        return true;
    message_set(problem, "%s: %s", document_name(document), cause.text);
    problem->error = cause.error;
    return false;
}

void document_close(struct document *document) {
    dynsa_text_free(document->text);
    disk_unmap(document->mapping);
    originals_free(&document->originals);
    free(document->path);
}

void document_describe_encoding(const struct document *document, struct message *message) {
    const struct encoding *encoding = &document->encoding;
    if (encoding->guessed)
        message_add(message, "The encoding %s is a guess. --encoding chooses another.",
                    encoding->name);
    if (encoding->bad_bytes)
        message_add(message, "%zu bytes are not valid %s. They are kept as they are.",
                    encoding->bad_bytes, encoding->name);
}

bool document_is_modified(const struct document *document) {
    bool edited = false;
    return dynsa_text_version(document->text, &edited) != document->saved || edited;
}

static bool is_stamp_current(const struct document *document) {
    const struct stamp now = document->path ? disk_stamp(document->path) : document->stamp;
    return stamps_are_equal(now, document->stamp);
}

static bool file_has_saved_version(const struct document *document) {
    struct buffer bytes = {0};
    struct encoding encoding;
    struct originals originals = {0};
    struct message problem;
    bool same = disk_read(document->path, true, &bytes, &problem) &&
                encoding_decode(&bytes, document->encoding.name, &encoding, &originals, &problem);
    char own[1 << 15];
    for (size_t at = 0, size = 0; same && at < bytes.length; at += size) {
        size = smaller(sizeof own, bytes.length - at);
        same =
            dynsa_text_read_version(document->text, document->saved, at, size, own) == DYNSA_OK &&
            memcmp(own, bytes.bytes + at, size) == 0;
    }
    same = same && dynsa_text_read_version(document->text, document->saved, bytes.length, 1, own) !=
                       DYNSA_OK;
    buffer_free(&bytes);
    originals_free(&originals);
    return same;
}

bool document_changed_on_disk(struct document *document) {
    if (is_stamp_current(document))
        return false;
    const struct stamp now = disk_stamp(document->path);
    if (!now.inode || !document->stamp.inode || now.size != document->stamp.size ||
        !file_has_saved_version(document))
        return true;
    document->stamp = now;
    return false;
}

bool document_is_unsaved(struct document *document) {
    return document_is_modified(document) ||
           (dynsa_text_length(document->text) && document_changed_on_disk(document));
}

bool document_take_file(struct document *document, const char *path, struct message *problem) {
    struct buffer bytes = {0};
    struct encoding encoding;
    struct originals originals = {0};
    if (!path || !disk_stamp(path).inode)
        return message_set(problem, "the file is not there");
    const bool loaded = disk_read(path, true, &bytes, problem) &&
                        encoding_decode(&bytes, document->asked, &encoding, &originals, problem) &&
                        (text_take_bytes(document->text, &bytes, &originals.version) == DYNSA_OK ||
                         message_set_error(problem, "", ENOMEM));
    originals_free(loaded ? &document->originals : &originals);
    if (loaded) {
        choose_newline(document, &bytes);
        document->encoding = encoding;
        document->originals = originals;
    }
    buffer_free(&bytes);
    return loaded;
}

bool document_reload(struct document *document, struct message *problem) {
    const struct stamp stamp = document->path ? disk_stamp(document->path) : (struct stamp){0};
    if (!document_take_file(document, document->path, problem))
        return false;
    document->stamp = stamp;
    document->saved = document->originals.version;
    return true;
}

static bool is_ascii(void *context, const char *bytes, size_t length) {
    (void)context;
    while (length && !(bytes[length - 1] & 0x80))
        length--;
    return !length;
}

/* If memory runs out, this assumes that there are new letters. */
bool document_has_new_letters(struct document *document) {
    dynsa_text *text = document->text;
    dynsa_version now = 0;
    struct listed_changes changes = {0};
    bool plain = dynsa_text_commit(text, &now) == DYNSA_OK &&
                 text_list_changes(text, document->originals.version, now, &changes) == DYNSA_OK;
    for (size_t i = 0; plain && i < changes.count; i++) {
        const dynsa_change change = changes.at[i];
        plain = sink_write_text(text, change.new_offset, change.new_offset + change.new_length,
                                (struct sink){is_ascii, NULL});
    }
    free(changes.at);
    return !plain;
}

static bool pour_document(const void *context, struct sink sink) {
    const struct document *document = context;
    return encoding_encode(document->text, &document->encoding, &document->originals, sink);
}

bool document_save(struct document *document, const char *path, bool is_private, size_t *culprit,
                   struct message *problem) {
    dynsa_version version = 0;
    char *name = strdup(path);
    const bool was_ours = is_stamp_current(document);
    const bool saved =
        ((name && dynsa_text_commit(document->text, &version) == DYNSA_OK) ||
         message_set_error(problem, "", ENOMEM)) &&
        encoding_can_hold(document->text, &document->encoding, &document->originals, culprit,
                          problem) &&
        disk_write(path, (struct stream){pour_document, document}, is_private, problem);
    free(saved ? document->path : name);
    if (saved) {
        document->path = name;
        document->saved = version;
    }
    /* A failed save may have touched the file too, or harmed it. */
    if (saved)
        document->stamp = disk_stamp(document->path);
    else if (was_ours)
        (void)document_changed_on_disk(document);
    return saved;
}
