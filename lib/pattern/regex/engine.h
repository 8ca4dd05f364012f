/* Compiling with PCRE2, and asking it about classes of characters. */
#ifndef DYNSA_PATTERN_REGEX_ENGINE_H
#define DYNSA_PATTERN_REGEX_ENGINE_H

#include "pattern/query/regex.h"

#include <dynsa/regex.h>

struct source_text {
    const uint8_t *bytes;
    size_t length;
};

/* Whether PCRE2 accepts a pattern: OK, PATTERN or MEMORY. */
INTERNAL dynsa_status engine_check(struct memory *memory, struct source_text pattern, bool caseless,
                                   dynsa_pattern_error *error);

/* How PCRE2's optimisations apply to a pattern. See shortcuts.h. */
struct shortcuts {
    bool unsound;      /* they would change an answer, and must be off */
    bool without_jit;  /* so would the JIT */
    bool needs_ranges; /* they are right only if the JIT also remembers where each repeat began */
    bool starts_with_dot_star;
    bool remembered; /* it has unbounded repeats, the JIT remembers them all, and the rest is short
                      */
};

/* Reads `regex->only_lf`, and fills in the other fields down to `behind`, which it sets to the
 * longest lookbehind in characters. The code keeps the pointer `memory`. */
INTERNAL dynsa_status engine_compile(struct memory *memory, struct source_text pattern,
                                     bool caseless, struct shortcuts shortcuts, struct regex *regex,
                                     dynsa_pattern_error *error);

/* Adds `ascii_code` to a compiled regex, unless PCRE2 refuses the pattern without Unicode, as it
 * does an escape for a wide character. False if memory runs out. */
INTERNAL bool engine_compile_ascii(struct memory *memory, struct source_text pattern,
                                   struct regex *regex);

/* The first bytes of the characters that a one-character lexeme matches, under lexer.h's options.
 * If PCRE2 does not tell, that is all bytes. False if memory runs out. */
INTERNAL bool engine_first_bytes(struct memory *memory, struct source_text atom, unsigned options,
                                 struct byte_set *first);

/* Shows all the code points that such a lexeme matches, as ranges in rising order, which may touch.
 * It tries each code point, which takes some milliseconds. False if memory runs out. */
typedef void code_range_visitor(void *context, uint32_t first, uint32_t last);
INTERNAL bool engine_list_members(struct memory *memory, struct source_text atom, unsigned options,
                                  code_range_visitor *visit, void *context);

/* Whether the tables of spellings have all pairs of cases that PCRE2 knows. */
INTERNAL bool engine_cases_known(void);

/* The version of the PCRE2 that is running, which may be newer than its header: 1042 for 10.42. */
INTERNAL unsigned engine_version(void);

enum { PCRE2_10_43 = 1043, PCRE2_10_45 = 1045, PCRE2_10_47 = 1047 };

#endif
