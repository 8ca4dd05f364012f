/* The public calls that save and open a text. */
#include "base/options.h"
#include "base/system/clock.h"
#include "text/manifest/manifest.h"

#include <dynsa/save.h>
#include <errno.h>

static bool plan_text(void *context, struct plan *plan) {
    struct writing *writing = context;
    if (writing->stage >= ENCODING_STRINGS)
        return writing_encode(writing);
    if (!writing_list(writing) && !plan->failed)
        plan_place(plan, A_TEXT);
    return !plan->failed;
}

static void end_writing(void *context) {
    struct writing *writing = context;
    dynsa_text *text = writing->text;
    snapshot_end(text);
    memory_free(&text->memory, writing, 1, sizeof *writing);
}

static dynsa_status begin(dynsa_text *text, const char *path, unsigned flags, bool on_worker) {
    if (!text || !path || flags & ~(DYNSA_SAVE_NO_INDEX | DYNSA_SAVE_NO_NEW_INDEX))
        return DYNSA_ERROR_ARGUMENT;
    saving_cancel(&text->saving);
    dynsa_status status = text_check_all(text);
    if (status == DYNSA_OK)
        status = dynsa_text_commit(text, NULL);
    if (status == DYNSA_OK && text->forgot)
        status = text_scrub(text);
    if (status == DYNSA_OK)
        status = saving_open(&text->saving, &text->memory, &text->store, text_mapping(text), path);
    if (status != DYNSA_OK)
        return status;
    struct writing *writing = memory_alloc(&text->memory, 1, sizeof *writing);
    if (!writing || !writing_begin(writing, text, &text->saving.saver->plan, flags)) {
        memory_free(&text->memory, writing, 1, sizeof *writing);
        saving_cancel(&text->saving);
        return DYNSA_ERROR_MEMORY;
    }
    const struct workers workers = text->index.segments.workers;
    saving_start(&text->saving, (struct planner){plan_text, end_writing, writing},
                 on_worker && workers.count, workers.pool);
    return DYNSA_OK;
}

dynsa_status dynsa_text_save_start(dynsa_text *text, const char *path, unsigned flags) {
    return begin(text, path, flags, true);
}

dynsa_status dynsa_text_save_wait(dynsa_text *text, uint64_t microseconds) {
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    return saving_wait(&text->saving, clock_deadline(microseconds)) ? saving_report(&text->saving)
                                                                    : DYNSA_PENDING;
}

void dynsa_text_save_cancel(dynsa_text *text) {
    if (text)
        saving_cancel(&text->saving);
}

dynsa_status dynsa_text_save(dynsa_text *text, const char *path) {
    const dynsa_status status = begin(text, path, 0, false);
    return status == DYNSA_OK ? dynsa_text_save_wait(text, DYNSA_UNTIL_DONE) : status;
}

static dynsa_status load(dynsa_text *text, const char *path, const dynsa_options *options) {
    struct opening opening;
    dynsa_status status = opening_begin(&opening, &text->store, &text->memory, path, A_TEXT,
                                        !(options->flags & DYNSA_NO_MAPPING));
    if (status == DYNSA_OK) {
        struct decoder decoder = {opening.manifest, opening.manifest + text->store.manifest_length,
                                  DYNSA_OK};
        uint64_t room = text->store.header.end;
        text_decode(&(struct reading){text, &opening, &decoder, reads_whole(options), &room, {0}});
        decoder_require(&decoder, decoder.at == decoder.end);
        status = decoder.status;
    }
    opening_end(&opening);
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
