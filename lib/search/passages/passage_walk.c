#include "search/passages/passage_walk.h"

#include "base/steps.h"
#include "buffer/unicode/utf8.h"

#include <string.h>

enum { LEAST_CHARACTERS = TUNED(10, 3) };

bool passage_walk_open(struct passage_walk *walk, struct memory *memory, const dynsa_text *text,
                       const dynsa_query *const *queries, size_t count) {
    *walk = (struct passage_walk){.text = text, .memory = memory, .query_count = count};
    rewinder_open(&walk->rewinder, &text->versions, memory);
    version_reader_open(&walk->verifier, &text->versions, memory);
    walk->counters = memory_alloc(memory, count, sizeof *walk->counters);
    while (walk->counters && walk->opened < count &&
           counter_open(&walk->counters[walk->opened], text, queries[walk->opened]))
        walk->opened++;
    return walk->counters && walk->opened == count;
}

void passage_walk_close(struct passage_walk *walk) {
    while (walk->opened)
        counter_close(&walk->counters[--walk->opened]);
    memory_free(walk->memory, walk->counters, walk->query_count, sizeof *walk->counters);
    memory_free(walk->memory, walk->candidates, walk->candidate_capacity, sizeof *walk->candidates);
    digest_set_free(&walk->listed, walk->memory);
    rewinder_close(&walk->rewinder);
    version_reader_close(&walk->verifier);
}

static bool take_first_match(void *context, const struct matcher *matcher, dynsa_match match) {
    (void)matcher;
    *(dynsa_match *)context = match;
    return false;
}

/* The first match from an offset on. Its offset is DYNSA_END if there is none. */
static dynsa_match scan_for_first(struct scanner *scanner, size_t from) {
    dynsa_match first = {DYNSA_END, 0};
    struct collector collector = scanner_collector(scanner);
    collector.out = &first;
    collector.capacity = 1;
    if (scanner->query->length)
        scanner_scan(scanner, from, scanner->reader.length, &collector);
    return first;
}

dynsa_status find_first_match(struct counter *counter, struct reader reader, dynsa_match *out) {
    if (!counter->query->regex) {
        scanner_use(&counter->scanner, reader);
        *out = scan_for_first(&counter->scanner, 0);
        return out->offset == DYNSA_END ? DYNSA_NOT_FOUND : DYNSA_OK;
    }
    /* Each passage has a CPU budget of its own, which the work between them does not use up. */
    struct matcher *matcher = &counter->matcher;
    struct matcher_state state = {0};
    *out = (dynsa_match){DYNSA_END, 0};
    matcher_resume(matcher, (struct reader){0}, &state, UINT64_MAX);
    matcher_begin(matcher, reader, resume_at_text_start(), take_first_match, out);
    candidate_ranges_scan(matcher, reader.length + 1);
    matcher_suspend(matcher, &state);
    if (matcher->status != DYNSA_OK)
        return matcher->status;
    return out->offset == DYNSA_END ? DYNSA_NOT_FOUND : DYNSA_OK;
}

/* The scanner of the longest plain query, or null. */
static struct scanner *scanner_for_excerpts(const struct passage_walk *walk) {
    struct scanner *best = NULL;
    for (struct counter *own = walk->counters; own < walk->counters + walk->query_count; own++)
        if (!own->query->regex && (!best || own->query->length > best->query->length))
            best = &own->scanner;
    return best;
}

/* Lists the versions of a block whose excerpts may have a match. False if memory runs out. */
static bool list_candidates(struct passage_walk *walk, const struct excerpts *excerpts) {
    uint16_t *grown = memory_grow(walk->memory, walk->candidates, &walk->candidate_capacity,
                                  excerpts->count, sizeof *grown);
    if (!grown)
        return false;
    struct scanner *scanner = scanner_for_excerpts(walk);
    if (scanner)
        scanner_use(scanner, reader_of_bytes(excerpts->bytes, excerpts->used));
    size_t hit = scanner ? scan_for_first(scanner, 0).offset : 0;
    size_t at = excerpts->count;
    for (const struct excerpt *own = excerpts->at; own < excerpts->at + excerpts->count; own++) {
        if (!own->is_copied || hit < own->end)
            grown[--at] = own->index;
        if (scanner && hit < own->end)
            hit = scan_for_first(scanner, own->end).offset;
    }
    walk->candidates = grown;
    walk->candidate_count = excerpts->count - at;
    memmove(grown, grown + at, walk->candidate_count * sizeof *grown);
    return true;
}

/* Moves to the next lower number whose version may have a wanted passage. Errors: NOT_FOUND,
 * MEMORY. */
static dynsa_status next_number(struct passage_walk *walk) {
    const struct versions *versions = &walk->text->versions;
    const struct version last = walk->version;
    if (!last.block)
        walk->version = versions_up_to(versions, DYNSA_NO_VERSION);
    else if (!walk->has_candidates)
        walk->version = passages_version_before(versions, last);
    else if (!walk->candidate_count)
        walk->version = versions_before(versions, (struct version){last.block, last.block->from});
    const struct log_block *block = walk->version.block;
    if (!block)
        return DYNSA_NOT_FOUND;
    if (block != last.block) {
        walk->has_candidates = block->excerpts != NULL;
        if (walk->has_candidates && !list_candidates(walk, block->excerpts))
            return DYNSA_ERROR_MEMORY;
    }
    if (walk->has_candidates)
        walk->version.index = walk->candidates[--walk->candidate_count];
    return DYNSA_OK;
}

dynsa_version passage_rank(const dynsa_text *text, dynsa_version number) {
    const struct version version = versions_up_to(&text->versions, number);
    if (version_number(version) != number || !version_is_on_path(version))
        return 2 * number;
    return version_equals(version, text->versions.current)
               ? DYNSA_NO_VERSION
               : 2 * version_number(version_redo(version)) - 1;
}

/* Whether steps were made and undone between a version and its step towards the current text. */
static bool is_fork(const struct passage_walk *walk, struct version version) {
    return version.block && version.index + 1 == version.block->path_end &&
           (version_equals(version, walk->text->versions.current) ||
            version_number(version_redo(version)) != version_number(version) + 1);
}

/* The next version by rank. That is the order of the numbers, but a fork is read as soon as the
 * block that leaves it has been. Errors: NOT_FOUND, MEMORY. */
static dynsa_status next_version(struct passage_walk *walk, struct version *out) {
    const struct log_block *last = walk->version.block;
    dynsa_status status = DYNSA_OK;
    if (!walk->reads_fork) {
        status = next_number(walk);
        *out = last ? last->parent : walk->text->versions.current;
        walk->reads_fork = status == DYNSA_OK && walk->version.block != last &&
                           (!last || last->path_end > last->from) && is_fork(walk, *out);
        if (walk->reads_fork || status != DYNSA_OK)
            return status;
    }
    walk->reads_fork = false;
    *out = walk->version;
    return is_fork(walk, *out) ? DYNSA_PENDING : DYNSA_OK;
}

static bool has_enough_characters(struct reader *reader, struct range range) {
    size_t count = 0;
    for (size_t at = range.from; at < range.to && count < LEAST_CHARACTERS; at++)
        count += !is_white_byte(reader_byte(reader, at)) && !utf8_is_continuation_at(reader, at);
    return count == LEAST_CHARACTERS;
}

/* DYNSA_OK if the passage is to be listed, and else DYNSA_NOT_FOUND or an error. */
static dynsa_status judge_passage(struct passage_walk *walk, struct reader *version,
                                  const struct passage *passage) {
    const struct range all = passage->all;
    COUNT_STEPS(passages, 1);
    dynsa_match match;
    dynsa_status status =
        walk->query_count || walk->lists_short || has_enough_characters(version, passage->counted)
            ? DYNSA_OK
            : DYNSA_NOT_FOUND;
    for (size_t i = 0; i < walk->query_count && status == DYNSA_OK; i++)
        status = find_first_match(&walk->counters[i],
                                  reader_of_part(version, all.from, all.to - all.from), &match);
    if (status != DYNSA_OK)
        return status;
    const struct digest digest = sameness_digest(version, all);
    bool is_left_out = digest_set_has(&walk->listed, digest);
    if (!is_left_out)
        status = text_still_has(walk->text, version, passage, &is_left_out);
    if (status != DYNSA_OK || is_left_out)
        return status == DYNSA_OK ? DYNSA_NOT_FOUND : status;
    walk->digest = digest;
    return digest_set_add(&walk->listed, walk->memory, digest) ? DYNSA_OK : DYNSA_ERROR_MEMORY;
}

static bool is_unlisted(const dynsa_text *text, dynsa_version version) {
    for (size_t i = 0; i < text->unlisted_count; i++)
        if (text->unlisted[i] == version)
            return true;
    return false;
}

dynsa_status passage_walk_step(struct passage_walk *walk, dynsa_past_match *out) {
    struct version_passages *all = &walk->passages;
    if (!walk->is_reading) {
        struct version next = {0};
        const dynsa_status status = walk->has_ended ? DYNSA_NOT_FOUND : next_version(walk, &next);
        walk->has_ended = status != DYNSA_OK && status != DYNSA_PENDING;
        if (status != DYNSA_OK)
            return status;
        walk->is_reading = version_passages_begin(all, walk->text, next) &&
                           !is_unlisted(walk->text, all->outgoing.version);
        if (!walk->is_reading)
            return DYNSA_PENDING;
    }
    /* Candidates are too far apart to gain from a copy that follows the versions. */
    const bool is_apart = walk->has_candidates || walk->reads_fork;
    struct version_reader *past = is_apart ? &walk->verifier : &walk->rewinder.past;
    struct reader version =
        is_apart ? version_reader_turn(past, all->outgoing.place)
                 : rewinder_turn(&walk->rewinder, all->outgoing.place, version_passages_near(all));
    struct passage passage;
    walk->is_reading = version_passages_next(all, &version, &passage);
    const dynsa_status status = version_reader_status(
        past, walk->is_reading ? judge_passage(walk, &version, &passage) : DYNSA_NOT_FOUND);
    if (status == DYNSA_OK)
        *out = (dynsa_past_match){all->outgoing.version, passage.all.from,
                                  passage.all.to - passage.all.from};
    return status == DYNSA_NOT_FOUND ? DYNSA_PENDING : status;
}

void passage_walk_refresh(struct passage_walk *walk) {
    version_reader_refresh(&walk->rewinder.past);
    version_reader_refresh(&walk->verifier);
}
