/* The flags that do more than set a field. Each is a `call` of the table. */
#ifndef DYNSA_GREP_OPTIONS_VALUES_H
#define DYNSA_GREP_OPTIONS_VALUES_H

#include "grep/options/request.h"

/* The request, and what takes effect only once all flags are read. */
struct reading {
    struct request request;
    struct message *problem;
    struct strings globs, caseless_globs, ignore_files, pattern_files;
    bool all_globs_caseless, no_ignore, no_dot_ignore, no_ignore_files;
    bool no_config, no_messages;
    size_t unrestricted;        /* how many -u there were */
    size_t context;             /* of -C */
    bool has_before, has_after; /* -B and -A were given */
};

/* Gives the request a block from malloc to free, and returns it. Null if memory runs out. */
char *reading_keep(struct reading *reading, char *block);

bool read_number(struct reading *reading, const char *value, size_t *out);

typedef bool flag_reader(struct reading *reading, const char *value);

flag_reader read_after, read_before, read_context, read_passthru, read_context_break;
flag_reader read_match_separator, read_context_separator, read_path_separator;
flag_reader read_colour, read_colours, read_pretty, read_json;
flag_reader read_encoding, read_engine, read_fuzzy, read_unrestricted, read_depth, read_size;
flag_reader read_sort, read_reverse_sort, read_sort_files, read_generate;
flag_reader read_type, read_type_not, read_type_add, read_type_clear;

#endif
