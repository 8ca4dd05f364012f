#include "pattern/scan/near_scan.h"

#include "base/steps.h"
#include "buffer/unicode/unicode.h"
#include "buffer/unicode/utf8.h"
#include "buffer/unicode/words.h"
#include "pattern/scan/sieve.h"

enum { NO_DISTANCE = UINT8_MAX };

#define PAST_THE_END UINT32_MAX

struct near_run {
    struct near_scanner *room;
    const struct approximate *own;
    struct reader *reader;
    struct range starts; /* its `from` moves to the end of each match */
    size_t floor;        /* no earlier start matters */
    dynsa_visitor *visit;
    void *context;
    bool stopped;

    /* Indexes of the decoded characters: their end, the one after the sieve's last end, and the
     * first start that has not been judged. */
    size_t decoded, cursor, judged;

    size_t first_waiting, end_waiting;
    unsigned worst_waiting;                /* of those that reach past the last start */
    size_t furthest[DYNSA_EDIT_LIMIT + 1]; /* end of an occurrence with at most so many errors */
};

static void drop_old_characters(struct near_run *run) {
    struct near_scanner *room = run->room;
    const size_t dropped = run->decoded - KEPT_CHARACTERS;
    memmove(room->codes, room->codes + dropped, KEPT_CHARACTERS * sizeof *room->codes);
    memmove(room->offsets, room->offsets + dropped, (KEPT_CHARACTERS + 1) * sizeof *room->offsets);
    run->decoded -= dropped;
    run->cursor -= dropped;
    run->judged = minus(run->judged, dropped);
}

/* Decodes ASCII_RUN characters, if those are ASCII and lie in one chunk. Its loops have a fixed
 * length, so that compilers turn them into vector code. */
static bool decode_ascii_run(struct near_run *run, size_t offset) {
    uint32_t *codes = run->room->codes + run->decoded;
    size_t *ends = run->room->offsets + run->decoded + 1;
    const uint8_t capitals = run->own->ignores_case ? 26 : 0;
    size_t size = 0;
    const uint8_t *chunk = reader_chunk(run->reader, offset, &size);
    if (size < ASCII_RUN || (load_word(chunk) | load_word(chunk + 8)) & TOP_BITS)
        return false;
    uint8_t bytes[ASCII_RUN];
    memcpy(bytes, chunk, sizeof bytes);
    for (size_t i = 0; i < ASCII_RUN; i++)
        bytes[i] |= (uint8_t)(bytes[i] - 'A') < capitals ? 0x20 : 0;
    for (size_t i = 0; i < ASCII_RUN; i++)
        codes[i] = bytes[i];
#pragma GCC unroll 16
    for (size_t i = 0; i < ASCII_RUN; i++)
        ends[i] = offset + i + 1;
    run->decoded += ASCII_RUN;
    return true;
}

/* Decodes at least one character. Past the text's end it adds ones that equal no other. */
static void decode_characters(struct near_run *run) {
    if (run->decoded + ASCII_RUN > DECODED_CHARACTERS)
        drop_old_characters(run);
    struct near_scanner *room = run->room;
    const size_t index = run->decoded;
    const size_t offset = room->offsets[index];
    struct character next = {PAST_THE_END, 0};
    if (offset < run->reader->length) {
        if (decode_ascii_run(run, offset))
            return;
        next = utf8_read(run->reader, offset);
    }
    room->codes[index] = run->own->ignores_case ? unicode_fold_simply(next.code) : next.code;
    room->offsets[index + 1] = offset + next.length;
    run->decoded++;
}

static inline int extend_diagonal(const struct approximate *own, const uint32_t *text, int row,
                                  int diagonal) {
    const int length = (int)own->length;
    while (row < length && own->codes[row] == text[row + diagonal])
        row++;
    return row < length ? row : length;
}

/* Writes the optimal string alignment distance from the pattern to each prefix of the text whose
 * length is within `edits` of the pattern's, or NO_DISTANCE if that exceeds `edits`. False if all
 * exceed it. This is Ukkonen's method: for each number of errors, the furthest row that each
 * diagonal of the usual table reaches. */
SPECIALISED bool find_distances(const struct approximate *own, int edits, const uint32_t *text,
                                uint8_t out[DIAGONALS]) {
    enum { MIDDLE = DYNSA_EDIT_LIMIT + 1, NO_ROW = -2 };
    const int length = (int)own->length;
    int rows[DIAGONALS + 2] = {NO_ROW, NO_ROW, NO_ROW, NO_ROW, -1, NO_ROW, NO_ROW, NO_ROW, NO_ROW};
    bool is_found = false;
    memset(out, NO_DISTANCE, DIAGONALS);
#pragma GCC unroll 4
    for (int errors = 0; errors <= edits; errors++) {
        int left = NO_ROW;
#pragma GCC unroll 7
        for (int diagonal = -errors; diagonal <= errors; diagonal++) {
            const int last = rows[MIDDLE + diagonal];
            const int dropped = rows[MIDDLE + diagonal + 1] + 1;
            const bool swaps = last >= 0 && last + 2 <= length &&
                               own->codes[last] == text[last + diagonal + 1] &&
                               own->codes[last + 1] == text[last + diagonal];
            int row = last + 1 + swaps;
            row = row > left ? row : left;
            row = extend_diagonal(own, text, row > dropped ? row : dropped, diagonal);
            left = last;
            rows[MIDDLE + diagonal] = row;
            if (row == length && last < length) {
                out[edits + diagonal] = (uint8_t)errors;
                is_found = true;
            }
        }
    }
    return is_found;
}

static struct waiting_start *waiting_at(const struct near_run *run, size_t index) {
    return &run->room->waiting[index % MOST_WAITING];
}

/* Reports the occurrences that end at or before an offset, where no earlier match overlaps them. */
static void settle_waiting(struct near_run *run, size_t offset) {
    for (; run->first_waiting < run->end_waiting && !run->stopped; run->first_waiting++) {
        const struct waiting_start *first = waiting_at(run, run->first_waiting);
        if (!first->count || first->offset < run->starts.from || first->offset >= run->starts.to)
            continue;
        const dynsa_match match = {first->offset, first->lengths[first->count - 1]};
        if (match.offset + match.length > offset)
            return;
        run->starts.from = match.offset + match.length;
        run->stopped = !run->visit(run->context, match);
    }
}

/* Drops the waiting occurrences that a new one overlaps with fewer errors. */
static void outdo_waiting(struct near_run *run, const struct waiting_start *added) {
    for (size_t i = run->first_waiting; added->errors < run->worst_waiting && i < run->end_waiting;
         i++) {
        struct waiting_start *own = waiting_at(run, i);
        while (own->errors > added->errors && own->count &&
               own->offset + own->lengths[own->count - 1] > added->offset)
            own->count--;
    }
    run->worst_waiting = added->errors;
}

static inline bool is_word_at(const struct near_run *run, size_t index) {
    const uint32_t code = run->room->codes[index];
    const size_t offset = run->room->offsets[index];
    if (!run->own->words && code < 0x80)
        return words_is_ascii_word((uint8_t)code);
    return code != PAST_THE_END &&
           word_rule_kind(run->own->words, utf8_read(run->reader, offset).code) != NO_WORD_KIND;
}

/* How many characters from a start on an occurrence may have, by the text's end and line breaks. */
static size_t most_characters(const struct approximate *own, const uint32_t *text) {
    const size_t most = own->length + own->edits;
    for (size_t i = 0; i < most; i++)
        if (text[i] + 1 <= '\r' + 1 && /* one test rules out nearly all */
            (text[i] == PAST_THE_END || (!own->has_break && (text[i] == '\n' || text[i] == '\r'))))
            return i;
    return most;
}

static bool passes_rules(const struct near_run *run, size_t first, size_t end) {
    const struct near_scanner *room = run->room;
    const struct approximate *own = run->own;
    return (!own->ends_with_word || is_word_at(run, end - 1)) &&
           (!own->is_whole_word || words_is_whole(own->words, run->reader, room->offsets[first],
                                                  room->offsets[end], false));
}

/* If an occurrence has at most one error, one of the pattern's first two characters is among its
 * own first two. */
static inline bool may_start_with_one_error(const uint32_t *codes, const uint32_t *text) {
    return (codes[0] == text[0]) | (codes[0] == text[1]) | (codes[1] == text[0]) |
           (codes[1] == text[1]);
}

static void judge_start(struct near_run *run, size_t index) {
    const struct approximate *own = run->own;
    uint8_t distances[DIAGONALS];
    COUNT_STEPS(tried, 1);
    const uint32_t *text = run->room->codes + index;
    if ((own->starts_with_word && !is_word_at(run, index)) ||
        (own->edits == 1 && !may_start_with_one_error(own->codes, text)) ||
        !(own->edits == 1 ? find_distances(own, 1, text, distances)
                          : find_distances(own, (int)own->edits, text, distances)))
        return;
    ASSERT(run->end_waiting - run->first_waiting < MOST_WAITING);
    struct waiting_start *added = waiting_at(run, run->end_waiting);
    *added = (struct waiting_start){run->room->offsets[index], .errors = NO_DISTANCE};
    size_t furthest[DYNSA_EDIT_LIMIT + 1] = {0};
    const size_t last_end = index + most_characters(own, text);
    for (size_t i = 0, end = index + own->length - own->edits; end <= last_end; i++, end++) {
        if (distances[i] == NO_DISTANCE || !passes_rules(run, index, end))
            continue;
        furthest[distances[i]] = run->room->offsets[end];
        if (distances[i] < added->errors) {
            added->errors = distances[i];
            added->count = 0;
        }
        if (distances[i] == added->errors)
            added->lengths[added->count++] = (uint16_t)(run->room->offsets[end] - added->offset);
    }
    if (!added->count)
        return;
    if (!added->errors || run->furthest[added->errors - 1] <= added->offset) {
        outdo_waiting(run, added);
        settle_waiting(run, added->offset);
        run->end_waiting++;
    }
    for (size_t errors = added->errors, end = 0; errors <= own->edits; errors++) {
        end = max_size(end, furthest[errors]);
        run->furthest[errors] = max_size(run->furthest[errors], end);
    }
}

/* Moves the cursor to the first character that starts at or after an offset. */
static inline void move_cursor(struct near_run *run, size_t offset) {
    const size_t *offsets = run->room->offsets;
    while (offsets[run->decoded] < offset) {
        run->cursor = run->decoded;
        decode_characters(run);
    }
    /* In ASCII text, the distance in bytes is that in characters. */
    const size_t guess = run->cursor + minus(offset, offsets[run->cursor]);
    if (guess <= run->decoded && offsets[guess] == offset && offset < run->reader->length)
        run->cursor = guess;
    while (offsets[run->cursor] < offset)
        run->cursor++;
}

/* Judges the starts from which the sieve's characters can end at some offsets in a row. */
static void judge_near_ends(struct near_run *run, size_t first_end, size_t last_end) {
    struct near_scanner *room = run->room;
    const struct approximate *own = run->own;
    const size_t from = max_size(run->floor, minus(first_end, own->bytes_to_sieved));
    if (!run->decoded || from > room->offsets[run->decoded]) {
        room->offsets[0] = utf8_start(run->reader, from);
        run->decoded = run->cursor = run->judged = 0;
    }
    const size_t before = own->sieve.first + max_size(own->sieve.length, 1);
    const size_t after = own->length + (size_t)2 * own->edits + 1 - before;
    move_cursor(run, first_end);
    run->judged = max_size(run->judged, minus(run->cursor, before + own->edits));
    move_cursor(run, last_end);
    while (run->decoded < run->cursor + after)
        decode_characters(run);
    for (; run->judged + before <= run->cursor + own->edits && !run->stopped; run->judged++)
        judge_start(run, run->judged);
}

/* Runs the sieve from an offset on, in place unless a seam is near. */
static void sieve_text(const struct near_run *run, size_t from, size_t to, struct sieved *out) {
    enum { LONGEST_RUN = TUNED(1 << 16, 300) };
    size_t size = 0;
    const uint8_t *bytes = reader_chunk(run->reader, from, &size);
    if (size >= SIEVE_READS) {
        sieve_next(&run->own->sieve, bytes, 0,
                   min_size(min_size(size - SIEVE_READS + 1, to - from), LONGEST_RUN), out);
    } else {
        uint8_t copy[SIEVE_READS] = {0};
        reader_copy(run->reader, from, min_size(SIEVE_READS, run->reader->length - from), copy);
        sieve_next(&run->own->sieve, copy, 0, 1, out);
    }
    out->first += from;
}

struct range near_scan(struct near_scanner *scanner, const struct regex *regex,
                       struct reader *reader, struct range starts, dynsa_visitor *visit,
                       void *context) {
    enum { NEIGHBOURS = 8 };
    const struct approximate *own = regex->approximate;
    const size_t longest = regex->reach.bytes;
    struct near_run run = {
        scanner, own, reader, starts, minus(starts.from, longest), visit, .context = context};
    const size_t last_end = min_size(starts.to + longest + own->bytes_to_sieved, reader->length);
    for (size_t at = run.floor, seen = at; at < last_end && !run.stopped;) {
        struct sieved found;
        sieve_text(&run, at, last_end, &found);
        at = found.first;
        for (size_t lane = 0; lane < SIEVE_LANES; lane++, at += found.step)
            for (uint64_t rest = found.lanes[lane], after = 0; rest && !run.stopped;
                 rest &= after) {
                after = rest + (rest & -rest); /* the carry passes the first bits in a row */
                const size_t first = max_size(at + lowest_bit(rest), seen) + 1;
                const size_t last = min_size(at + (after ? lowest_bit(after) : 64), last_end);
                if (first <= last)
                    judge_near_ends(&run, first, seen = last);
            }
        settle_waiting(&run, minus(at, own->bytes_to_sieved));
    }
    settle_waiting(&run, SIZE_MAX);
    return (struct range){minus(run.floor, NEIGHBOURS), starts.to + 2 * longest + NEIGHBOURS};
}

size_t near_sieve_hits(const struct regex *regex, const uint8_t *bytes, size_t size, uint16_t *hits,
                       size_t count) {
    enum { WINDOW = SIEVE_READS / SIEVE_LANES };
    const struct approximate *own = regex->approximate;
    /* In characters, how far the sieve's can lie before a hit and after it. The window has spare
     * bytes on both sides, for characters that take several. */
    const size_t last_fragment = regex->required->literals.at[own->edits].classes[0];
    const size_t before = last_fragment + regex->prefilter.slack + own->edits;
    const size_t after = own->sieve.first + own->sieve.length + own->edits;
    if (!own->sieve.length || before + after > WINDOW || size < WINDOW)
        return count;
    const size_t spare = (WINDOW - before - after) / 2;
    size_t kept = 0;
    for (size_t first = 0; first < count; first += SIEVE_LANES) {
        struct windows windows;
        unsigned passing = 0;
        for (size_t lane = 0; lane < SIEVE_LANES; lane++) {
            const size_t start = hits[min_size(first + lane, count - 1)] - (before + spare);
            const bool is_inside = start <= size - WINDOW;
            windows.at[lane] = is_inside ? bytes + start : bytes;
            passing |= (unsigned)!is_inside << lane;
        }
        passing |= sieve_windows(&own->sieve, &windows, spare);
        for (; passing; passing &= passing - 1)
            if (first + lowest_bit(passing) < count)
                hits[kept++] = hits[first + lowest_bit(passing)];
    }
    return kept;
}
