/* All calls of PCRE2. */
#ifndef DYNSA_PATTERN_REGEX_ENGINE_H
#define DYNSA_PATTERN_REGEX_ENGINE_H

#include "pattern/query/regex.h"

#include <dynsa/regex.h>

struct source_text {
    const uint8_t *bytes;
    size_t length;
};

/* Whether PCRE2 takes a pattern: OK, PATTERN or MEMORY. */
dynsa_status engine_check(struct memory *memory, struct source_text pattern, bool caseless,
                          dynsa_pattern_error *error);

/* See shortcuts.h. */
struct shortcuts {
    bool unsound;      /* they would change an answer, and must be off */
    bool without_jit;  /* so would the JIT */
    bool needs_ranges; /* they are sound only if the JIT remembers where each repeat began, too */
    bool starts_with_dot_star;
    bool remembered; /* it has unbounded repeats, the JIT remembers them all, and the rest is short
                      */
};

/* Takes `only_lf` from a regex, and fills in all else down to `behind`, which it sets to the
 * longest lookbehind in characters. `memory` must not move. */
dynsa_status engine_compile(struct memory *memory, struct source_text pattern, bool caseless,
                            struct shortcuts shortcuts, struct regex *regex,
                            dynsa_pattern_error *error);

/* Adds `ascii_code` to a compiled regex, if the pattern allows. False without memory. */
bool engine_compile_ascii(struct memory *memory, struct source_text pattern, struct regex *regex);

/* The first bytes of the characters that a lexeme of one character takes, under lexer.h's options.
 * If PCRE2 does not tell, that is all of them. False without memory. */
bool engine_first_bytes(struct memory *memory, struct source_text atom, unsigned options,
                        struct byte_set *first);

/* Shows all the code points that such a lexeme takes, as ranges in rising order, which may touch.
 * It tries each one, which takes some milliseconds. False without memory. */
typedef void code_range_visitor(void *context, uint32_t first, uint32_t last);
bool engine_list_members(struct memory *memory, struct source_text atom, unsigned options,
                         code_range_visitor *visit, void *context);

/* Whether the tables of spellings have all pairs of cases that PCRE2 knows. */
bool engine_cases_known(void);

/* Of the PCRE2 that is running, which may be newer than its header: 1042 for 10.42. */
unsigned engine_version(void);

enum { PCRE2_10_43 = 1043, PCRE2_10_45 = 1045, PCRE2_10_47 = 1047 };

#endif
