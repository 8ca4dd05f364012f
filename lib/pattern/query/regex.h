/* A compiled regular expression: PCRE2's code, and what is known of where its matches can lie.
 * lib/pattern/regex makes it. */
#ifndef DYNSA_PATTERN_QUERY_REGEX_H
#define DYNSA_PATTERN_QUERY_REGEX_H

#include "base/memory.h"
#include "pattern/query/filter.h"

#define UNBOUNDED UINT32_MAX

/* Bounds on what a pattern, or a part of one, can read. For \w{1,3}\n those are the bytes of word
 * characters and LF, 13 bytes, and one line break. */
struct reach {
    /* Any other byte is a barrier, past which a try reads one character at most. */
    struct byte_set set;
    uint32_t bytes;
    uint32_t breaks;     /* how many CRs and LFs it can pass */
    bool has_references; /* during the analysis: it has a backreference or a call */
};

enum {
    NO_CODE = -1,
    LITERAL_LENGTH = 23,
    MOST_LITERALS = 48,
    MOST_REQUIRED = 3,
    MOST_CLASSES = 255
};

/* The characters that one position of a pattern can match, or a superset of them. */
struct class {
    struct byte_set first; /* their first bytes */
    int32_t code; /* its code point, if it is one character or all cases of one; else NO_CODE */
    bool caseless;
};

/* A sequence of classes, by their indexes in the regex. Most are single characters, but foo\d is a
 * literal of four too. */
struct literal {
    uint8_t length;
    uint8_t classes[LITERAL_LENGTH];
};

struct literal_list {
    uint32_t count;
    struct literal at[MOST_LITERALS];
};

/* Every match has one of these literals. For a pattern with $, a literal may end with a NUL that
 * stands for the end of the text. */
struct required_literals {
    struct literal_list literals;
    struct reach before; /* the reach from the start of a try to the literal */
    /* An estimate of the share of a text's positions at which one of them occurs. 1 is added if a
     * literal may lie any distance after the start of its match, since it then rules out only the
     * starts after its last hit. */
    double probability;
};

/* Required literals in a form that the scanner can find. Each literal contains one of the
 * alternatives, within `slack` bytes of its start. */
struct prefilter {
    uint32_t count, slack;
    struct byte_classes alternatives[MOST_ALTERNATIVES];
    struct filter filter;
};

/* One call of PCRE2. Offsets are those of the subject. */
struct attempt {
    const uint8_t *subject;
    size_t length;
    size_t first, last;   /* the starts to try */
    uint32_t match_limit; /* PCRE2's match limit */
    bool partial;         /* the text goes on after the subject, and may be needed */
    bool safe, ascii;     /* use `safe_code`, or `ascii_code` */
    bool not_empty;       /* no empty match is wanted at `first` */

    size_t start;         /* of the try that matched, or that needs more text */
    const size_t *groups; /* of a match: the start and end of each, or SIZE_MAX */
};

enum outcome { NO_MATCH, MATCHED, NEEDS_TEXT, NEEDS_MATCH_LIMIT, TOO_DEEP, NO_MEMORY };

/* Which starts after a failed try one call of PCRE2 skips at almost no cost. */
enum skipping {
    SKIPS_NOTHING,
    SKIPS_LINES, /* those up to the end of the line */
    SKIPS_RUNS,  /* those up to the next barrier of the pattern's reach */
    SKIPS_ALL
};

struct regex {
    const struct approximate *approximate; /* if not null, this matches, and there is no code */
    void *code;
    /* These two may be null. */
    void *safe_code;  /* for subjects on which an optimisation in `code` gives wrong matches */
    void *ascii_code; /* a quicker one, for subjects that are all ASCII */
    bool jit;
    enum skipping skipping;
    bool safe_code_remembers; /* SKIPS_RUNS holds for `safe_code` too */
    bool checks_word_start;   /* the caller must drop a match that starts within a word */
    bool only_lf;             /* only LF ends a line, and CR is a character like any other */
    bool resets_start;        /* it has \K, so a match may start later than its try */
    bool fewer_empty;         /* DYNSA_FEWER_EMPTY */
    bool steps_past_empty;    /* DYNSA_STEP_PAST_EMPTY */
    bool names_breaks;        /* it has a CR or LF, so PCRE2 also tries the start inside a CRLF */
    uint32_t group_count;     /* with group 0 */
    uint32_t name_count, name_size;
    /* PCRE2's table: for each name, a group's number in two bytes, high first, and a string. */
    const uint8_t *names;
    size_t behind; /* bytes before its start that a try can read */
    struct reach reach;
    bool linear;       /* a call's time is linear in its window */
    bool has_line_end; /* a literal may end with the NUL that stands for the end of the text */
    uint32_t required_count, class_count;
    struct required_literals required[MOST_REQUIRED]; /* the likeliest to be rare come first */
    struct prefilter prefilter;                       /* made from the first of those */
    struct class classes[MOST_CLASSES];
};

static inline bool class_is_wide(const struct class *class) {
    uint16_t leads = 0;
    for (size_t row = 8; row < 16; row++)
        leads |= class->first.row[row];
    return leads != 0;
}

/* The length in bytes of a class's longest character. */
INTERNAL uint32_t class_width(const struct class *class);

/* A guess at the share of a text's characters that are in a class. */
INTERNAL double class_probability(const struct class *class);

/* prefilter.c: makes the prefilter from the first required literals. */
INTERNAL void prefilter_make(struct regex *regex);

/* regex_call.c */

/* Allocates one thread's scratch space for so many groups, or gives null. It keeps the pointer
 * `memory`. */
INTERNAL struct regex_scratch *regex_open_scratch(uint32_t groups, struct memory *memory);
INTERNAL void regex_close_scratch(struct regex_scratch *scratch);

INTERNAL enum outcome regex_match(const struct regex *regex, struct regex_scratch *scratch,
                                  struct attempt *attempt);

INTERNAL void regex_free_code(struct regex *regex);

#endif
