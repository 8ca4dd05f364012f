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
    uint32_t breaks; /* CRs and LFs */
    bool echoes;     /* while it is worked out: it has a backreference or a call */
};

enum { NO_CODE = -1, NEEDLE_LENGTH = 23, MOST_NEEDLES = 48, MOST_CLUES = 3, MOST_CLASSES = 255 };

/* The characters that one place of a pattern takes, or more. */
struct class {
    struct byte_set first; /* their first bytes */
    int32_t code;          /* if it is one character, or all cases of one */
    bool caseless;
};

/* Classes in a row, by their numbers. */
struct needle {
    uint8_t length;
    uint8_t classes[NEEDLE_LENGTH];
};

struct needles {
    uint32_t count;
    struct needle at[MOST_NEEDLES];
};

/* Every match has one of these needles, unless the text ends first. Then it would have one if a NUL
 * followed. */
struct clue {
    struct needles needles;
    struct reach before; /* of what lies between the start of the attempt and the needle */
    /* A guess at the share of a text's positions that have one; plus 1 if a needle may lie anywhere
     * after the start of its match, and so tells only that none starts after the last. */
    double odds;
};

/* A clue for the scanner: every needle has one of these meshes, within `slack` of its start. */
struct sieve {
    uint32_t count, slack;
    struct row_of_sets meshes[MOST_ROWS];
    struct filter filter;
};

/* One call of PCRE2. Offsets are those of the subject. */
struct attempt {
    const uint8_t *subject;
    size_t length;
    size_t first, last;  /* the starts to try */
    uint32_t effort;     /* PCRE2's match limit */
    bool partial;        /* the text goes on after the subject, and may be needed */
    bool careful, ascii; /* which code is to serve */
    bool not_empty;      /* at `first` */

    size_t start;         /* of the try that matched, or that needs more text */
    const size_t *groups; /* of a match: the start and end of each, or SIZE_MAX */
};

enum outcome { NO_MATCH, MATCHED, NEEDS_TEXT, NEEDS_EFFORT, TOO_DEEP, NO_MEMORY };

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
    struct workings *(*open)(const struct regex *regex, struct memory *memory);
    enum outcome (*match)(const struct regex *regex, struct workings *workings,
                          struct attempt *attempt);
    void (*close)(struct workings *workings);
    void (*free)(struct regex *regex);
};

struct regex {
    const struct engine *engine;
    void *code;
    /* These two may be null. */
    void *careful_code; /* for subjects on which a shortcut of `code` goes wrong */
    void *ascii_code;   /* a quicker one, for subjects that are all ASCII */
    bool jit;
    enum skipping skipping;
    bool careful_remembers; /* SKIPS_RUNS holds for `careful_code` too */
    bool checks_word_start; /* the caller must drop a match that starts within a word */
    bool only_lf;           /* ends a line, and CR is a character like any other */
    bool resets_start;      /* it has \K, so a match may start later than its try */
    bool fewer_empty;       /* DYNSA_FEWER_EMPTY */
    bool names_breaks;      /* it has a CR or LF, so tries start between the two of a CRLF too */
    uint32_t group_count;   /* with group 0 */
    uint32_t name_count, name_size;
    const uint8_t *names; /* for each, a number in two bytes, high first, and a string */
    size_t behind;        /* bytes before its start that a try can read */
    struct reach reach;
    bool linear;       /* a call's time is linear in its window */
    bool has_line_end; /* a needle may end with the NUL that stands for the end of the text */
    uint32_t clue_count, class_count;
    struct clue clues[MOST_CLUES]; /* the likeliest to be rare comes first */
    struct sieve sieve;            /* of that one */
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
double class_odds(const struct class *class);

#endif
