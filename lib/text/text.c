/* Making, freeing and reading a text. */
#include "text/text.h"

#include "base/options.h"
#include "buffer/reader.h"

static bool load(dynsa_text *text, const void *bytes, size_t length, bool borrow) {
    struct rope_builder builder = {&text->strings, false};
    text->rope = rope_of_bytes(&builder, bytes, length, borrow);
    cover_edit(&text->index.cover, 0, 0, length);
    return !builder.failed &&
           text_add_version(text, (struct changes){0}, text->rope, system_time(CALENDAR_CLOCK));
}

dynsa_text *text_make(const dynsa_options *settings) {
    struct memory memory = memory_open(settings->allocator);
    dynsa_text *text = memory_alloc_zeroed(&memory, 1, sizeof *text);
    if (!text)
        return NULL;
    text->memory = memory;
    link_init(&text->listeners);
    index_init(&text->index, settings, sizeof(struct text_string));
    text->strings =
        string_states_owner(&text->index.cover.strings, &text->memory, sizeof(struct text_string));
    text->words = (struct word_list){.state = settings->flags & DYNSA_INDEX_WORDS ? WORDS_NOT_BEGUN
                                                                                  : WORDS_UNWANTED,
                                     .rule = settings->words,
                                     .memory = &text->index.memory,
                                     .rope_memory = &text->memory};
    versions_init(&text->versions, &text->strings, &text->deletions,
                  settings->history_limit ? settings->history_limit : SIZE_MAX);
    deletions_init(&text->deletions, &text->index.memory);
    return text;
}

dynsa_status dynsa_text_new(const dynsa_options *options, const void *bytes, size_t length,
                            dynsa_text **out) {
    dynsa_options settings;
    if (length > DYNSA_TEXT_LIMIT)
        return DYNSA_ERROR_LIMIT;
    if (!out || (!bytes && length) || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    dynsa_text *text = text_make(&settings);
    if (!text || !load(text, bytes, length, settings.flags & DYNSA_BORROW)) {
        dynsa_text_free(text);
        return DYNSA_ERROR_MEMORY;
    }
    *out = text;
    return DYNSA_OK;
}

void dynsa_text_free(dynsa_text *text) {
    if (!text)
        return;
    saver_cancel(&text->saving);
    gc_end(text);
    word_list_clear(&text->words);
    struct unread_history *unread = atomic_load(&text->unread);
    if (unread)
        unread->end(unread);
    versions_free(&text->versions);
    change_set_clear(&text->uncommitted, &text->memory);
    rope_release(&text->memory, text->rope);
    text_drop_recent(text);
    index_free(&text->index);
    saved_file_free(&text->saved, &text->memory);
    memory_free(&text->memory, text->note, text->note_length, 1);
    memory_free(&text->memory, text->unlisted, text->unlisted_capacity, sizeof *text->unlisted);
    memory_free(&text->memory, text, 1, sizeof *text);
}

size_t dynsa_text_length(const dynsa_text *text) {
    return text ? rope_length(text->rope) : 0;
}

dynsa_status dynsa_text_read(const dynsa_text *text, size_t offset, size_t length, void *out) {
    const dynsa_status status = text ? text_status(text) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    return text_final_status(text, reader_read(reader_of_rope(text->rope), offset, length, out));
}

static double progress(const struct index *index, size_t length) {
    const struct sorter *sorter = index->segments.sorter;
    const size_t unindexed = cover_total(&index->cover, UNINDEXED);
    if (index->settled || !length)
        return 1;
    double done = (double)(length - unindexed);
    if (sorter) {
        const size_t positions = segment_keys(sorter->segment, ALL_KEYS) * sorter->segment->stride;
        done += (double)min_size(unindexed, positions) * build_progress(&sorter->build);
    }
    return done / (double)(length + index->cover.stale_bytes);
}

dynsa_status dynsa_text_statistics(const dynsa_text *text, dynsa_statistics *out, size_t size) {
    if (!text || !out)
        return DYNSA_ERROR_ARGUMENT;
    const struct index *index = &text->index;
    const size_t length = rope_length(text->rope);
    const size_t unindexed = cover_total(&index->cover, UNINDEXED);
    system_mutex_lock(text->versions.lock);
    const size_t owed_steps =
        atomic_load(&text->unread) ? text->versions.count - 1 : text->deletions.owed_steps;
    const dynsa_statistics statistics = {.memory = text->memory.used + index->memory.used,
                                         .index_memory = index->memory.used,
                                         .indexed_bytes = length - unindexed,
                                         .owed_bytes = unindexed,
                                         .owed_marks = index->cover.stale_bytes,
                                         .owed_steps = owed_steps,
                                         .versions = text->versions.count,
                                         .progress = progress(index, length),
                                         .building = index->segments.sorter != NULL,
                                         .limited = index->limited};
    system_mutex_unlock(text->versions.lock);
    memset(out, 0, size);
    memcpy(out, &statistics, min_size(size, sizeof statistics));
    return DYNSA_OK;
}
