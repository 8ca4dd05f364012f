#include "text/index/sweep.h"

enum {
    STEP_WORDS = TUNED(1 << 14, 1),
    STEP_POSITIONS = TUNED(1 << 20, 40),
    SWEEP_STEP_SLOTS = TUNED(1 << 15, 64)
};

static uint32_t word_count(const struct sweep *sweep) {
    return sweep->keys.count / 64 + 1;
}

bool sweep_begin(struct sweep *sweep, struct memory *memory, struct segment *segment, bool live) {
    ASSERT(!sweep->segment && segment->tree.packed);
    *sweep = (struct sweep){.live = live, .keys.count = segment->packed.grams.count};
    sweep->keys.bits = memory_alloc(memory, word_count(sweep), sizeof *sweep->keys.bits);
    sweep->segment = sweep->keys.bits ? segment : NULL;
    return sweep->segment != NULL;
}

void sweep_end(struct sweep *sweep, struct memory *memory) {
    memory_free(memory, sweep->keys.bits, word_count(sweep), sizeof *sweep->keys.bits);
    *sweep = (struct sweep){0};
}

static bool clear(struct sweep *sweep) {
    const uint32_t count = min_u32(word_count(sweep) - sweep->at, STEP_WORDS);
    memset(sweep->keys.bits + sweep->at, 0, count * sizeof *sweep->keys.bits);
    sweep->at += count;
    return sweep->at == word_count(sweep);
}

static void add_keys(uint64_t *bits, dynsa_range keys) {
    for (size_t key = keys.first, end = key + keys.count; key < end; key += 64 - key % 64)
        bits[key / 64] |= bits_below((unsigned)min_size(end - key, 64)) << key % 64;
}

/* Updates the cover for keys that the sweep will change. Those to be unmarked become stale, and
 * marks_clear then makes them live without touching the tree. Those to be marked stop being stale.
 * False if memory runs out. */
static bool sweep_account_for(const struct sweep *sweep, struct cover *cover, struct span *span,
                              uint32_t from, uint32_t length) {
    if (!sweep->live)
        return cover_cut_stale(cover, span, from, length);
    struct span *stale = cover_alloc_span(cover);
    if (stale)
        cover_add_stale(cover, stale, span->string, from, length);
    return stale != NULL;
}

/* Adds the keys of one span to the set. True once all parts are done. Edits may come between the
 * steps, and a span that is missed is left for later. */
static bool note(struct sweep *sweep, struct cover *cover) {
    const struct segment_part *part = &sweep->segment->parts[sweep->part];
    const struct indexed_string *string = part->string;
    const uint32_t at = part->from + sweep->at;
    struct span *span = span_from(sweep->live ? &string->spans : &string->stale, at);
    if (!span || span->offset >= part->to || at == part->to) {
        sweep->at = 0;
        return ++sweep->part == sweep->segment->part_count;
    }
    const uint32_t from = span->offset > at ? span->offset : at;
    const uint32_t limit =
        from - from % sweep->segment->stride + sweep->segment->stride * STEP_POSITIONS;
    const uint32_t to = min_u32(min_u32(span->offset + span->length, part->to), limit);
    if (span->state != LIVE && sweep_account_for(sweep, cover, span, from, to - from))
        add_keys(sweep->keys.bits, segment_part_keys(part, from, to, sweep->live));
    sweep->at = to - part->from;
    return false;
}

static bool pass(struct sweep *sweep) {
    const uint32_t count = min_u32(sweep->keys.count - sweep->at, SWEEP_STEP_SLOTS);
    packed_sweep(&sweep->segment->packed, (dynsa_range){sweep->at, count}, sweep->keys,
                 sweep->live);
    sweep->at += count;
    return sweep->at == sweep->keys.count;
}

dynsa_status sweep_step(struct sweep *sweep, struct cover *cover) {
    if (!sweep->segment)
        return DYNSA_NOT_FOUND;
    if (sweep->stage == PASSING) {
        if (pass(sweep))
            sweep_end(sweep, cover->memory);
    } else if (sweep->stage == CLEARING ? clear(sweep) : note(sweep, cover)) {
        sweep->stage++;
        sweep->at = 0;
    }
    return DYNSA_OK;
}
