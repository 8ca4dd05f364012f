/* What stands behind a query that is a regular expression: PCRE2's code, and what is known of where
 * its matches can lie. lib/pattern/regex makes it. All else reaches PCRE2 only through `engine`, so
 * that a program which makes none does not link it. */
#ifndef DYNSA_PATTERN_QUERY_REGEX_H
#define DYNSA_PATTERN_QUERY_REGEX_H

#include "base/memory.h"
#include "pattern/query/filter.h"

#define UNBOUNDED UINT32_MAX

/* How far a pattern, or a part of one, can read. */
struct reach {
    struct byte_set
        set; /* any other byte is a barrier, past which it reads one character at most */
    uint32_t bytes;
    uint32_t breaks;     /* CRs and LFs */
    bool has_references; /* while it is worked out: it has a backreference or a call */
};

enum {
    NO_CODE = -1,
    LITERAL_LENGTH = 23,
    MOST_LITERALS = 48,
    MOST_REQUIRED = 3,
    MOST_CLASSES = 255
};

/* The characters that one place of a pattern takes, or more. */
struct class {
    struct byte_set first; /* their first bytes */
    int32_t code;          /* if it is one character, or all cases of one */
    bool caseless;
};

/* Classes in a row, by their numbers. */
struct literal {
    uint8_t length;
    uint8_t classes[LITERAL_LENGTH];
};

struct literal_list {
    uint32_t count;
    struct literal at[MOST_LITERALS];
};

/* Every match has one of these literals, unless the text ends first. Then it would have one if a
 * NUL followed. */
struct required_literals {
    struct literal_list literals;
    struct reach before; /* of what lies between the start of the attempt and the literal */
    /* A guess at the share of a text's positions that have one; plus 1 if a literal may lie
     * anywhere after the start of its match, and so tells only that none starts after the last. */
    double probability;
};

/* A clue for the scanner: every literal has one of these rows of byte classes, within `slack` of
 * its start. */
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
    bool safe, ascii;     /* which code is to serve */
    bool not_empty;       /* at `first` */

    size_t start;         /* of the try that matched, or that needs more text */
    const size_t *groups; /* of a match: the start and end of each, or SIZE_MAX */
};

enum outcome { NO_MATCH, MATCHED, NEEDS_TEXT, NEEDS_MATCH_LIMIT, TOO_DEEP, NO_MEMORY };

/* The starts after a failed try that one call of PCRE2 gets past at almost no cost. */
enum skipping {
    SKIPS_NOTHING,
    SKIPS_LINES, /* those up to the end of the line */
    SKIPS_RUNS,  /* those up to the next barrier of the pattern's reach */
    SKIPS_ALL
};

struct regex;

struct engine {
    /* Gives one thread's working memory, or null. `memory` must not move. */
    struct engine_scratch *(*open)(const struct regex *regex, struct memory *memory);
    enum outcome (*match)(const struct regex *regex, struct engine_scratch *scratch,
                          struct attempt *attempt);
    void (*close)(struct engine_scratch *scratch);
    void (*free)(struct regex *regex);
};

struct regex {
    const struct engine *engine;
    void *code;
    /* These two may be null. */
    void *safe_code;  /* for subjects on which a shortcut of `code` goes wrong */
    void *ascii_code; /* a quicker one, for subjects that are all ASCII */
    bool jit;
    enum skipping skipping;
    bool safe_code_remembers; /* SKIPS_RUNS holds for `safe_code` too */
    bool checks_word_start;   /* the caller must drop a match that starts within a word */
    bool only_lf;             /* ends a line, and CR is a character like any other */
    bool resets_start;        /* it has \K, so a match may start later than its try */
    bool fewer_empty;         /* DYNSA_FEWER_EMPTY */
    bool names_breaks;        /* it has a CR or LF, so tries start between the two of a CRLF too */
    uint32_t group_count;     /* with group 0 */
    uint32_t name_count, name_size;
    const uint8_t *names; /* for each, a number in two bytes, high first, and a string */
    size_t behind;        /* bytes before its start that a try can read */
    struct reach reach;
    bool linear;       /* a call's time is linear in its window */
    bool has_line_end; /* a literal may end with the NUL that stands for the end of the text */
    uint32_t required_count, class_count;
    struct required_literals required[MOST_REQUIRED]; /* the likeliest to be rare comes first */
    struct prefilter prefilter;                       /* of that one */
    struct class classes[MOST_CLASSES];
};

static inline bool class_is_wide(const struct class *class) {
    uint16_t leads = 0;
    for (size_t row = 8; row < 16; row++)
        leads |= class->first.row[row];
    return leads != 0;
}

/* The most bytes of one of its characters. */
uint32_t class_width(const struct class *class);

/* A guess at the share of a text's characters that are in it. */
double class_probability(const struct class *class);

#endif
