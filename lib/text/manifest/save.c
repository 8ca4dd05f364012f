/* The public calls that save, open, export and import a text. */
#include "base/options.h"
#include "base/system/clock.h"
#include "text/manifest/manifest.h"

#include <dynsa/save.h>
#include <errno.h>

static bool plan_text(void *context, struct plan *plan) {
    struct manifest_writer *writer = context;
    if (writer->stage > LISTING_BLOBS)
        return manifest_encode(writer);
    manifest_list_blobs(writer);
    if (!plan->failed)
        plan_place(plan, A_TEXT);
    return !plan->failed;
}

static void end_writer(void *context) {
    struct manifest_writer *writer = context;
    dynsa_text *text = writer->text;
    snapshot_end(text);
    memory_free(&text->memory, writer, 1, sizeof *writer);
}

static bool are_save_flags(unsigned flags) {
    return !(flags & ~(DYNSA_SAVE_NO_INDEX | DYNSA_SAVE_NO_NEW_INDEX));
}

static dynsa_status begin_output(dynsa_text *text, struct save_state *saving,
                                 struct destination destination, unsigned flags, bool on_worker) {
    ASSERT(!text->saving.saver);
    dynsa_status status = text_status(text);
    if (status == DYNSA_OK)
        status = dynsa_text_commit(text, NULL);
    if (status == DYNSA_OK && text->forgot)
        status = text_scrub(text);
    if (status == DYNSA_OK)
        status = saver_open(saving, &text->memory, &text->saved, destination);
    if (status != DYNSA_OK)
        return status;
    struct manifest_writer *writer = memory_alloc(&text->memory, 1, sizeof *writer);
    if (!writer || !manifest_writer_begin(writer, text, &saving->saver->plan, flags)) {
        memory_free(&text->memory, writer, 1, sizeof *writer);
        saver_cancel(saving);
        return DYNSA_ERROR_MEMORY;
    }
    const struct workers workers = text->index.segments.workers;
    saver_start(saving, (struct plan_maker){plan_text, end_writer, writer},
                on_worker && workers.count, workers.pool);
    return DYNSA_OK;
}

static dynsa_status begin_saving(dynsa_text *text, const char *path, unsigned flags,
                                 bool on_worker) {
    if (!text || !path || !are_save_flags(flags))
        return DYNSA_ERROR_ARGUMENT;
    saver_cancel(&text->saving);
    return begin_output(text, &text->saving, (struct destination){.path = path}, flags, on_worker);
}

dynsa_status dynsa_text_save_start(dynsa_text *text, const char *path, unsigned flags) {
    return begin_saving(text, path, flags, true);
}

dynsa_status dynsa_text_save_wait(dynsa_text *text, uint64_t microseconds) {
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    return saver_wait(&text->saving, clock_deadline(microseconds)) ? saver_report(&text->saving)
                                                                   : DYNSA_PENDING;
}

void dynsa_text_save_cancel(dynsa_text *text) {
    if (text)
        saver_cancel(&text->saving);
}

dynsa_status dynsa_text_save(dynsa_text *text, const char *path) {
    const dynsa_status status = begin_saving(text, path, 0, false);
    return status == DYNSA_OK ? dynsa_text_save_wait(text, DYNSA_UNTIL_DONE) : status;
}

dynsa_status dynsa_text_export(dynsa_text *text, unsigned flags, dynsa_writer *writer,
                               void *context) {
    if (!text || !writer || !are_save_flags(flags))
        return DYNSA_ERROR_ARGUMENT;
    (void)saver_wait(&text->saving, UINT64_MAX);
    struct save_state exporting = {0};
    const dynsa_status status =
        begin_output(text, &exporting, (struct destination){NULL, writer, context},
                     flags ? DYNSA_SAVE_NO_INDEX : 0, false);
    if (status != DYNSA_OK)
        return status;
    (void)saver_wait(&exporting, UINT64_MAX);
    return saver_report(&exporting);
}

/* Decodes the text of a reader that began with this status. Ends the reader, and frees the text
 * unless it hands it out. */
static dynsa_status load_saved_text(dynsa_text *text, struct file_reader *file_reader,
                                    dynsa_status status, bool reads_whole, dynsa_text **out) {
    if (status == DYNSA_OK) {
        struct decoder decoder = {file_reader->manifest,
                                  file_reader->manifest + text->saved.manifest_length, DYNSA_OK};
        uint64_t room = text->saved.header.end;
        manifest_decode(
            &(struct manifest_reader){text, file_reader, &decoder, reads_whole, &room, {0}});
        decoder_require(&decoder, decoder.at == decoder.end);
        status = decoder.status;
    }
    file_reader_end(file_reader);
    const int error = errno;
    if (status == DYNSA_OK)
        *out = text;
    else
        dynsa_text_free(text);
    errno = error;
    return status;
}

dynsa_status dynsa_text_open(const dynsa_options *options, const char *path, dynsa_text **out) {
    dynsa_options settings;
    if (!path || !out || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    dynsa_text *text = text_make(&settings);
    if (!text)
        return DYNSA_ERROR_MEMORY;
    struct file_reader file_reader;
    const dynsa_status status = file_reader_begin(&file_reader, &text->saved, &text->memory, path,
                                                  A_TEXT, !(settings.flags & DYNSA_NO_MAPPING));
    return load_saved_text(text, &file_reader, status, manifest_reads_whole(&settings), out);
}

dynsa_status dynsa_text_import(const dynsa_options *options, const void *bytes, size_t length,
                               dynsa_text **out) {
    dynsa_options settings;
    if ((!bytes && length) || !out || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    dynsa_text *text = text_make(&settings);
    if (!text)
        return DYNSA_ERROR_MEMORY;
    struct file_reader file_reader;
    dynsa_status status =
        file_reader_begin_import(&file_reader, &text->saved, &text->memory, bytes, length);
    status = load_saved_text(text, &file_reader, status, true, out);
    if (status == DYNSA_OK)
        text->saved.header.nonce = 0; /* there is no file to append to */
    return status;
}
