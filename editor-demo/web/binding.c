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
