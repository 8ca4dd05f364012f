/* What the JavaScript package needs beside the public functions. */
#include <dynsa.h>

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

__attribute__((import_module("host"), import_name("host_write"))) dynsa_writer host_write;

/* JavaScript has no pointers to functions, so an export goes to the one that the module imports. */
dynsa_status export_to_host(dynsa_text *text, unsigned flags);

dynsa_status export_to_host(dynsa_text *text, unsigned flags) {
    return dynsa_text_export(text, flags, host_write, NULL);
}
