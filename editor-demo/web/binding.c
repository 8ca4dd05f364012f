/* What the JavaScript package needs beside the public functions. */
#include <dynsa.h>
#include <errno.h>
#include <string.h>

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

enum { NEAR_BYTES = 2048 };

/* The UTF-16 units of a range of valid UTF-8. */
static dynsa_status add_units(const dynsa_text *text, size_t from, size_t to, size_t *units) {
    uint8_t bytes[NEAR_BYTES];
    const dynsa_status status = dynsa_text_read(text, from, to - from, bytes);
    uint16_t count = 0;
    for (size_t i = 0; status == DYNSA_OK && i < to - from; i++)
        count += (uint16_t)(((bytes[i] & 0xC0) != 0x80) + (bytes[i] >= 0xF0));
    *units += count;
    return status;
}

/* Turns each match into its start and its end in UTF-16 units. An offset that is near the last is
 * counted on from there, which is far quicker than asking the text. That is valid UTF-8. */
dynsa_status matches_to_units(const dynsa_text *text, dynsa_match *matches, size_t count);

dynsa_status matches_to_units(const dynsa_text *text, dynsa_match *matches, size_t count) {
    dynsa_status status = DYNSA_OK;
    for (size_t i = 0, last = 0, units = 0; i < 2 * count && status == DYNSA_OK; i++) {
        size_t *own = i % 2 ? &matches[i / 2].length : &matches[i / 2].offset;
        const size_t offset = *own + (i % 2 ? last : 0);
        status = offset - last <= NEAR_BYTES
                     ? add_units(text, last, offset, &units)
                     : dynsa_text_to_units(text, offset, DYNSA_UNIT_UTF16, &units);
        last = offset;
        *own = units;
    }
    return status;
}
