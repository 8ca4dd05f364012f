#include "file/document.h"

#include "base/crew.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

/* The index gets half of the machine's memory, so that it never costs the user unsaved work. */
dynsa_options document_options(void) {
    const uint64_t half = (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)sysconf(_SC_PAGESIZE) / 2;
    dynsa_options options = DYNSA_OPTIONS_INIT;
    options.index_memory_limit = half < SIZE_MAX / 2 ? (size_t)half : SIZE_MAX / 2;
    return options;
}

dynsa_status text_take_bytes(dynsa_text *text, const struct buffer *bytes, dynsa_version *out) {
    dynsa_status status = bytes->failed ? DYNSA_ERROR_MEMORY : dynsa_text_commit(text, NULL);
    if (status == DYNSA_OK)
        status = dynsa_text_update(text, 0, dynsa_text_length(text), bytes->bytes, bytes->length);
    return status == DYNSA_OK ? dynsa_text_commit(text, out) : status;
}

dynsa_status text_take_version(dynsa_text *text, const dynsa_text *source, dynsa_version version,
                               dynsa_version *out) {
    dynsa_version_info info = {0};
    size_t found = 0;
    struct buffer bytes = {0};
    dynsa_status status = dynsa_text_versions(source, version, &info, 1, &found);
    if (status == DYNSA_OK && buffer_room(&bytes, info.length)) {
        status = dynsa_text_read_version(source, version, 0, info.length, bytes.bytes);
        buffer_resize(&bytes, info.length);
    }
    if (status == DYNSA_OK)
        status = text_take_bytes(text, &bytes, out);
    buffer_free(&bytes);
    return status;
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
    if (number)
        document->encoding = choose_encoding(file.bytes, file.length, job->encoding);
    else
        (void)dynsa_text_new(&(dynsa_options){.flags = DYNSA_BORROW}, file.bytes + mark,
                             file.length - mark, &document->text);
}

/* True if the text now reads the file in place. */
static bool borrow(struct document *document, const char *encoding) {
    document->mapping = disk_map(document->path);
    if (document->mapping.bytes)
        crew_run(borrow_or_check, &(struct borrowing){document, encoding}, 2);
    if (document->encoding.scheme != UTF8) {
        dynsa_text_free(document->text);
        document->text = NULL;
    }
    return document->text;
}

static bool load(struct document *document, struct buffer *bytes, const char *encoding,
                 bool for_editing, struct message *problem) {
    if ((document->path && !disk_read(document->path, for_editing, bytes, problem)) ||
        !file_decode(bytes, encoding, &document->encoding, problem))
        return false;
    if (for_editing && document->encoding.lossy)
        return tell(problem, "saving it as %s would change bytes that you had not edited",
                    document->encoding.name);
    choose_newline(document, bytes);
    const dynsa_options options = document_options();
    const dynsa_status status =
        dynsa_text_new(&options, bytes->bytes, bytes->length, &document->text);
    return status == DYNSA_OK || tell(problem, "%s", dynsa_status_text(status));
}

bool document_open(struct document *document, const char *path, const char *encoding,
                   bool for_editing, struct message *problem) {
    *document = (struct document){.path = path ? strdup(path) : NULL};
    if (path && !document->path)
        return tell(problem, "out of memory");
    if (path)
        document->stamp = disk_stamp(path);
    struct buffer bytes = {0};
    struct message cause;
    const bool loaded = (path && !for_editing && borrow(document, encoding)) ||
                        load(document, &bytes, encoding, for_editing, &cause);
    buffer_free(&bytes);
    return loaded || tell(problem, "%s: %s", document_name(document), cause.text);
}

void document_close(struct document *document) {
    dynsa_text_free(document->text);
    disk_unmap(document->mapping);
    free(document->path);
}

bool document_is_modified(const struct document *document) {
    bool edited = false;
    return dynsa_text_version(document->text, &edited) != document->saved || edited;
}

bool document_changed_on_disk(const struct document *document) {
    const struct stamp now = document->path ? disk_stamp(document->path) : document->stamp;
    return memcmp(&now, &document->stamp, sizeof now) != 0;
}

bool document_save(struct document *document, const char *path, size_t *culprit,
                   struct message *problem) {
    struct buffer bytes = {0};
    dynsa_version version = 0;
    char *name = strdup(path);
    buffer_add_text(&bytes, document->text, 0, dynsa_text_length(document->text));
    bytes.failed |= !name || dynsa_text_commit(document->text, &version) != DYNSA_OK;
    const bool was_ours = !document_changed_on_disk(document);
    const bool saved = file_encode(&bytes, &document->encoding, culprit, problem) &&
                       disk_write(path, &bytes, problem);
    buffer_free(&bytes);
    free(saved ? document->path : name);
    if (saved) {
        document->path = name;
        document->saved = version;
    }
    /* A failed save may have touched the file too. */
    if (document->path && (saved || was_ours))
        document->stamp = disk_stamp(document->path);
    return saved;
}
