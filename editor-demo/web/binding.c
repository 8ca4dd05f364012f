/* What the JavaScript package needs beside the public functions. */
#include <dynsa.h>
#include <errno.h>
#include <string.h>
#include <wasm_simd128.h>

/* The TypeScript in src/ reads and writes these structs by their offsets. */
_Static_assert(sizeof(dynsa_options) == 44 && offsetof(dynsa_options, words) == 40 &&
                   offsetof(dynsa_options, index_memory_limit) == 16 &&
                   offsetof(dynsa_options, index_stride) == 28,
               "dynsa_options");
_Static_assert(sizeof(dynsa_statistics) == 48 && offsetof(dynsa_statistics, progress) == 32,
               "dynsa_statistics");
_Static_assert(sizeof(dynsa_version_info) == 32 && offsetof(dynsa_version_info, length) == 24,
               "dynsa_version_info");
_Static_assert(sizeof(dynsa_passage_info) == 24 && offsetof(dynsa_passage_info, line) == 8,
               "dynsa_passage_info");
_Static_assert(sizeof(dynsa_match) == 8 && sizeof(dynsa_past_match) == 16 &&
                   sizeof(dynsa_completion) == 136 && sizeof(dynsa_pattern_error) == 124,
               "the results");

_Static_assert(sizeof(dynsa_store_options) == 24 && offsetof(dynsa_store_options, cap) == 8 &&
                   offsetof(dynsa_store_filter, only_open_files) == 24 &&
                   sizeof(dynsa_document_options) == 12 &&
                   offsetof(dynsa_document_options, is_read_only) == 6,
               "the options of the store");
_Static_assert(offsetof(dynsa_document_info, removed) == 16 &&
                   offsetof(dynsa_document_info, error) == 40 &&
                   offsetof(dynsa_document_info, has_past) == 49 &&
                   offsetof(dynsa_document_info, was_erased) == 51,
               "dynsa_document_info");
_Static_assert(offsetof(dynsa_lost_passage, path) == 20 &&
                   offsetof(dynsa_lost_passage, line) == 32 &&
                   offsetof(dynsa_lost_passage, shown) == 44,
               "dynsa_lost_passage");

__attribute__((import_module("host"), import_name("host_write"))) dynsa_writer host_write;

/* JavaScript has no pointers to functions, so an export goes to the one that the module imports. */
dynsa_status export_to_host(dynsa_text *text, unsigned flags);

dynsa_status export_to_host(dynsa_text *text, unsigned flags) {
    return dynsa_text_export(text, flags, host_write, NULL);
}

const char *describe_errno(void);

const char *describe_errno(void) {
    return strerror(errno);
}

enum { NEAR_BYTES = 1024, WINDOW_BYTES = 8192, VECTOR_BYTES = 16 };

/* Counts UTF-16 units on from one offset to the next, in a copy of a window of the text. */
struct unit_counter {
    const dynsa_text *text;
    size_t offset, units;
    size_t from, to; /* of the window */
    uint8_t window[WINDOW_BYTES + VECTOR_BYTES];
};

/* The units of valid UTF-8. It reads up to a vector past the end. */
static size_t units_of(const uint8_t *bytes, size_t length) {
    size_t units = 0;
    for (size_t i = 0; i < length; i += VECTOR_BYTES) {
        const v128_t vector = wasm_v128_load(bytes + i);
        const uint32_t starts = wasm_i8x16_bitmask(wasm_i8x16_ge(vector, wasm_i8x16_splat(-64)));
        const uint32_t pairs = wasm_i8x16_bitmask(wasm_u8x16_ge(vector, wasm_u8x16_splat(0xF0)));
        const uint32_t inside = length - i < VECTOR_BYTES ? (1U << (length - i)) - 1 : 0xFFFF;
        units += (size_t)__builtin_popcount((starts & inside) | (pairs & inside) << VECTOR_BYTES);
    }
    return units;
}

/* An offset that is near the last is counted on from there, which is far quicker than asking the
 * text. */
static dynsa_status count_units_to(struct unit_counter *counter, size_t offset) {
    const size_t last = counter->offset;
    counter->offset = offset;
    if (offset < last || offset - last > NEAR_BYTES)
        return dynsa_text_to_units(counter->text, offset, DYNSA_UNIT_UTF16, &counter->units);
    if (last < counter->from || offset > counter->to) {
        const size_t left = dynsa_text_length(counter->text) - last;
        const size_t length = left < WINDOW_BYTES ? left : WINDOW_BYTES;
        const dynsa_status status = dynsa_text_read(counter->text, last, length, counter->window);
        if (status != DYNSA_OK)
            return status;
        counter->from = last;
        counter->to = last + length;
    }
    counter->units += units_of(counter->window + (last - counter->from), offset - last);
    return DYNSA_OK;
}

/* Turns each match into its start and its end in UTF-16 units. The text is valid UTF-8. */
dynsa_status matches_to_units(const dynsa_text *text, dynsa_match *matches, size_t count);

dynsa_status matches_to_units(const dynsa_text *text, dynsa_match *matches, size_t count) {
    struct unit_counter counter = {.text = text};
    for (size_t i = 0; i < count; i++) {
        const size_t end = matches[i].offset + matches[i].length;
        dynsa_status status = count_units_to(&counter, matches[i].offset);
        matches[i].offset = counter.units;
        if (status == DYNSA_OK)
            status = count_units_to(&counter, end);
        if (status != DYNSA_OK)
            return status;
        matches[i].length = counter.units;
    }
    return DYNSA_OK;
}
