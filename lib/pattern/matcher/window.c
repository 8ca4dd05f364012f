#include "pattern/matcher/window.h"

#include "base/bytes.h"
#include "base/steps.h"
#include "buffer/unicode/utf8.h"

enum { TWO_CHARACTERS = 8, SPARE_BYTES = TUNED(4096, 8) };

/* Where a window must start for lookbehinds. It also includes a whole run of regional indicators
 * (the letters of flags), since \X counts those back to the first. */
static size_t window_start(const struct regex *regex, struct reader *reader, size_t first) {
    size_t from = minus(first, regex->behind);
    from = from ? utf8_start(reader, from) : 0;
    while (from >= 4 && reader_byte(reader, from) == 0xF0 &&
           utf8_read(reader, from).code >> 5 == 0x1F1E6 >> 5)
        from = utf8_start(reader, from - 1);
    return from < 4 ? 0 : from;
}

/* Where a window must end: two characters past the last byte that a try can consume, and not within
 * a character or a CRLF. */
static size_t window_end(struct reader *reader, size_t reached) {
    size_t to = min_size(reached + TWO_CHARACTERS, reader->length);
    for (size_t i = 0; i < 3; i++)
        to += utf8_is_continuation_at(reader, to);
    return to + reader_splits_crlf(reader, to);
}

/* How far tries may read, up to `most`, for a window that starts at `from` to need no copy. */
static size_t end_in_place(struct reader *reader, size_t from, size_t most) {
    size_t size = 0;
    if (from >= min_size(most, reader->length))
        return 0;
    (void)reader_chunk(reader, from, &size);
    return min_size(most, from + size == reader->length
                              ? reader->length
                              : from + minus(size, (size_t)3 * TWO_CHARACTERS));
}

/* How many of the first bytes are ASCII. */
static size_t ascii_prefix(const uint8_t *bytes, size_t length) {
    size_t at = 0;
    while (at + 32 <= length && !((load_word(bytes + at) | load_word(bytes + at + 8) |
                                   load_word(bytes + at + 16) | load_word(bytes + at + 24)) &
                                  TOP_BITS))
        at += 32;
    while (at + 8 <= length && !(load_word(bytes + at) & TOP_BITS))
        at += 8;
    while (at < length && bytes[at] < 0x80)
        at++;
    return at;
}

/* The first invalid byte in a range, or the range's end; with the JIT, always the end. In partial
 * mode the interpreter misses a match that ends before an invalid byte. No try gets past such a
 * byte, so a window that has one is matched without that mode. */
static size_t first_invalid_byte(const struct regex *regex, struct reader *reader, size_t from,
                                 size_t to) {
    if (regex->jit || from >= min_size(to, reader->length))
        return to;
    for (size_t at = utf8_start(reader, from); at < min_size(to, reader->length);) {
        const struct character next = utf8_read(reader, at);
        size_t size = 0;
        if (next.code >= INVALID_BYTE)
            return at;
        const uint8_t *bytes = reader_chunk(reader, at, &size);
        at += max_size(next.length, ascii_prefix(bytes, min_size(size, to - at)));
    }
    return to;
}

/* The last start that PCRE2 gets past at no cost, once it has tried those up to `last`. */
static size_t last_skipped(const struct regex *regex, struct reader *reader, size_t last,
                           size_t ceiling) {
    if (!regex->jit || regex->skipping == SKIPS_NOTHING)
        return last;
    if (regex->skipping == SKIPS_ALL)
        return ceiling;
    struct reach run = regex->reach;
    if (regex->skipping == SKIPS_LINES || run.breaks != UNBOUNDED)
        run.breaks = 0;
    return reach_on(&run, reader, last, ceiling);
}

static bool copy_range(struct window *window, struct memory *memory, struct reader *reader,
                       size_t to) {
    const size_t length = to - window->from;
    if (window->capacity < length + TWO_CHARACTERS) {
        window_close(window, memory);
        window->copy = memory_alloc(memory, length + SPARE_BYTES, 1);
        if (!window->copy)
            return false;
        window->capacity = length + SPARE_BYTES;
    }
    reader_copy(reader, window->from, length, window->copy);
    memset(window->copy + length, 0, TWO_CHARACTERS);
    window->copy_from = window->from;
    window->copy_to = to;
    return true;
}

/* The window's bytes, in place or copied. After an invalid byte, the JIT's \b reads a character
 * past the end of the subject, so a window that may end in one is copied too, with bytes to spare.
 * A copy is longer than its window, so that the next windows can use it. */
static const uint8_t *subject_of(struct window *window, struct memory *memory,
                                 struct reader *reader) {
    const size_t length = window->to - window->from;
    size_t size = 0;
    const uint8_t *bytes = length ? reader_chunk(reader, window->from, &size) : (const uint8_t *)"";
    if (!length || size >= length + (bytes[min_size(size, length) - 1] < 0x80 ? 0 : TWO_CHARACTERS))
        return bytes;
    const size_t needed = min_size(window->to + TWO_CHARACTERS, reader->length);
    const bool is_copied = window->from >= window->copy_from && needed <= window->copy_to;
    return is_copied || copy_range(window, memory, reader,
                                   min_size(needed + min_size(length, SPARE_BYTES), reader->length))
               ? window->copy + (window->from - window->copy_from)
               : NULL;
}

/* Whether the window is all ASCII. Windows overlap, so it checks only the bytes that no earlier one
 * had. */
static bool is_ascii(struct window *window, const uint8_t *subject) {
    if (window->from < window->ascii_from || window->from > window->ascii_to)
        window->ascii_from = window->ascii_to = window->from;
    if (window->ascii_to < window->to)
        window->ascii_to += ascii_prefix(subject + (window->ascii_to - window->from),
                                         window->to - window->ascii_to);
    return window->ascii_to >= window->to;
}

/* PCRE2's skip to the next line wrongly passes over starts after an invalid byte, and over the LF
 * of a CRLF. A window that has such bytes gets `safe_code`. */
static void choose_code(struct window *window, const struct regex *regex, struct attempt *attempt) {
    const bool ascii =
        (regex->ascii_code || regex->safe_code) && is_ascii(window, attempt->subject);
    attempt->ascii = ascii && regex->ascii_code;
    attempt->safe =
        regex->safe_code &&
        ((regex->names_breaks && memchr(attempt->subject, '\r', attempt->length)) ||
         (!ascii && utf8_valid_prefix(attempt->subject, attempt->length) < attempt->length));
}

bool window_open(struct window *window, const struct regex *regex, struct memory *memory,
                 struct reader *reader, struct window_request request, struct attempt *attempt) {
    ASSERT(request.first <= request.last && request.last <= reader->length);
    const size_t last =
        max_size(request.first, first_invalid_byte(regex, reader, request.first, request.last));
    window->from = window_start(regex, reader, request.first);
    const size_t ceiling = max_size(last + min_size(request.ahead, reader->length - last),
                                    end_in_place(reader, window->from, request.in_place_to));
    const size_t skipped = last_skipped(regex, reader, last, ceiling);
    /* The later starts are added only if a barrier ends them or tries are long. Otherwise PCRE2 may
     * not skip them, and the call would be long. */
    window->last = skipped < ceiling || request.long_tries ? skipped : last;
    const size_t reached = reach_on(&regex->reach, reader, skipped, ceiling);
    window->to = window_end(reader, reached);
    COUNT_STEPS(subject, window->to - window->from);
    *attempt = (struct attempt){.subject = subject_of(window, memory, reader),
                                .length = window->to - window->from,
                                .partial = reached == ceiling && window->to < reader->length &&
                                           first_invalid_byte(regex, reader, last, window->to) ==
                                               window->to};
    if (!attempt->subject)
        return false;
    choose_code(window, regex, attempt);
    if (attempt->safe && !(regex->skipping == SKIPS_RUNS && regex->safe_code_remembers))
        window->last = last;
    return true;
}

void window_close(struct window *window, struct memory *memory) {
    memory_free(memory, window->copy, window->capacity, 1);
    window->copy = NULL;
    window->capacity = window->copy_from = window->copy_to = 0;
}
