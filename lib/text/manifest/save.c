/* The public calls that save and open a text. */
#include "base/options.h"
#include "base/system/clock.h"
#include "text/manifest/manifest.h"

#include <dynsa/save.h>
#include <errno.h>

static bool plan_text(void *context, struct plan *plan) {
    struct manifest_writer *writer = context;
    if (writer->stage >= ENCODING_STRINGS)
        return manifest_encode(writer);
    if (!manifest_list_blobs(writer) && !plan->failed)
        plan_place(plan, A_TEXT);
    return !plan->failed;
}

static void end_writer(void *context) {
    struct manifest_writer *writer = context;
    dynsa_text *text = writer->text;
    snapshot_end(text);
    memory_free(&text->memory, writer, 1, sizeof *writer);
}

static dynsa_status begin(dynsa_text *text, const char *path, unsigned flags, bool on_worker) {
    if (!text || !path || flags & ~(DYNSA_SAVE_NO_INDEX | DYNSA_SAVE_NO_NEW_INDEX))
        return DYNSA_ERROR_ARGUMENT;
    saver_cancel(&text->saving);
    dynsa_status status = text_check_all(text);
    if (status == DYNSA_OK)
        status = dynsa_text_commit(text, NULL);
    if (status == DYNSA_OK && text->forgot)
        status = text_scrub(text);
    if (status == DYNSA_OK)
        status = saver_open(&text->saving, &text->memory, &text->saved, text_mapping(text), path);
    if (status != DYNSA_OK)
        return status;
    struct manifest_writer *writer = memory_alloc(&text->memory, 1, sizeof *writer);
    if (!writer || !manifest_writer_begin(writer, text, &text->saving.saver->plan, flags)) {
        memory_free(&text->memory, writer, 1, sizeof *writer);
        saver_cancel(&text->saving);
        return DYNSA_ERROR_MEMORY;
    }
    const struct workers workers = text->index.segments.workers;
    saver_start(&text->saving, (struct plan_maker){plan_text, end_writer, writer},
                on_worker && workers.count, workers.pool);
    return DYNSA_OK;
}

dynsa_status dynsa_text_save_start(dynsa_text *text, const char *path, unsigned flags) {
    return begin(text, path, flags, true);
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
    const dynsa_status status = begin(text, path, 0, false);
    return status == DYNSA_OK ? dynsa_text_save_wait(text, DYNSA_UNTIL_DONE) : status;
}

static dynsa_status load(dynsa_text *text, const char *path, const dynsa_options *options) {
    struct file_reader file_reader;
    dynsa_status status = file_reader_begin(&file_reader, &text->saved, &text->memory, path, A_TEXT,
                                            !(options->flags & DYNSA_NO_MAPPING));
    if (status == DYNSA_OK) {
        struct decoder decoder = {file_reader.manifest,
                                  file_reader.manifest + text->saved.manifest_length, DYNSA_OK};
        uint64_t room = text->saved.header.end;
        manifest_decode(&(struct manifest_reader){
            text, &file_reader, &decoder, manifest_reads_whole(options), &room, {0}});
        decoder_require(&decoder, decoder.at == decoder.end);
        status = decoder.status;
    }
    file_reader_end(&file_reader);
    return status;
}

dynsa_status dynsa_text_open(const dynsa_options *options, const char *path, dynsa_text **out) {
    dynsa_options settings;
    if (!path || !out || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    dynsa_text *text = text_make(&settings);
    const dynsa_status status = text ? load(text, path, &settings) : DYNSA_ERROR_MEMORY;
    const int error = errno;
    if (status == DYNSA_OK)
        *out = text;
    else
        dynsa_text_free(text);
    errno = error;
    return status;
}
