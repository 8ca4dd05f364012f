/* The live search: a query, and its "k of n" in the text and in history. */
#ifndef DYNSA_TERMINAL_EDIT_FINDER_H
#define DYNSA_TERMINAL_EDIT_FINDER_H

#include "terminal/history/deleted.h"

/* As a flag beside the library's: the pattern is a regular expression. */
#define AS_REGEX 0x80000000U

/* The flags that the user can switch, with Alt and a key or with an option. */
struct toggle {
    unsigned flag;
    char key, letter;
    const char *label, *option;
};

enum { TOGGLE_COUNT = 11 };
extern const struct toggle TOGGLES[TOGGLE_COUNT];

/* Makes a query of a pattern. After DYNSA_ERROR_PATTERN, the error says why. Its offset is
 * DYNSA_END if the flags are to blame.
 */
dynsa_status finder_make_query(const char *pattern, size_t length, unsigned flags,
                               dynsa_pattern_error *error, dynsa_query **out);

/* Gives a search of deleted text a query for each word of a pattern, or one for a regular
 * expression. */
dynsa_status finder_make_words(const char *pattern, size_t length, unsigned flags,
                               dynsa_pattern_error *error, struct deleted *search);

void finder_describe_error(const dynsa_pattern_error *error, const char *pattern,
                           struct message *out);

/* A range of the text. While it is set, a match of the whole text counts only if it lies inside. */
struct confinement {
    bool is_set;
    size_t from, to;
    bool ends_line; /* an empty match at its end then belongs to the next line */
};

/* Where the version of the current deleted passage is shown from. */
struct preview {
    bool is_placed;       /* `top` and `line` are of that passage; the view sets them */
    size_t top, line;     /* the offset of the first row, and the number of its line */
    ptrdiff_t rows_moved; /* by keys, since it was last drawn */
};

/* A zeroed struct finds nothing. */
struct finder {
    struct buffer pattern;
    unsigned flags;
    bool may_have_crlf; /* matching a CRLF whole makes some patterns slower */
    bool replacing;     /* matches must then not overlap */
    struct confinement within;
    dynsa_pattern_error error; /* its message is empty if there is none */
    dynsa_query *query;        /* null while nothing is looked for */
    dynsa_search *search;      /* null while nothing is looked for */
    /* Searching a few bytes took long, for this pattern or the one typed before it. Matches are
     * then shown only once the count is done. */
    bool slow;

    bool counted;         /* the figures below are those of the text as it was last drawn */
    size_t total, passed; /* all matches, and those that start at the cursor or before it */
    double seconds;       /* that the last count took */

    struct deleted lost; /* is zeroed until history is searched */
    struct preview preview;
};

/* Sets the pattern to one that matches the bytes of a range of a text. */
void finder_take_text(struct finder *finder, const dynsa_text *text, dynsa_match range);

/* Makes the query anew from the pattern and the flags. A bad pattern is no failure, but sets
 * `error`. */
dynsa_status finder_compile(struct finder *finder, dynsa_text *text);
void finder_stop(struct finder *finder);

/* Ends the search, and limits later ones to a range; an empty range means the whole text. */
void finder_confine(struct finder *finder, const dynsa_text *text, dynsa_match range);

/* Gives a range such that a match counts exactly if it starts there. It may wait for the count. */
dynsa_status finder_starts(const struct finder *finder, const dynsa_text *text, size_t *from,
                           size_t *to);

/* Brings "k of n" up to date, or nearer to it. A pattern that runs away is stopped, and sets
 * `error`. */
dynsa_status finder_count(struct finder *finder, const dynsa_text *text, size_t cursor,
                          uint64_t microseconds);

/* The first matches that start in a range, or the last one. The range may end past the text. Until
 * the count is done, they give DYNSA_PENDING where the answer could take long. */
dynsa_status finder_find(struct finder *finder, const dynsa_text *text, size_t from, size_t to,
                         dynsa_match *out, size_t capacity, size_t *found);
dynsa_status finder_find_last(struct finder *finder, const dynsa_text *text, size_t from, size_t to,
                              dynsa_match *out);

/* The first match from an offset on, or the last one before it; both wrap around. */
dynsa_status finder_seek(struct finder *finder, const dynsa_text *text, size_t offset, bool forward,
                         dynsa_match *out);

/* Begins a search of what was deleted from the text, or from all files. */
dynsa_status finder_begin_lost(struct finder *finder, const struct stored_history *history,
                               dynsa_text *text, bool in_all_files);

/* Continues the count of deleted passages. If there are none, it goes on to near matches. */
dynsa_status finder_count_lost(struct finder *finder, uint64_t microseconds);

/* Moves to the next or the previous deleted passage. */
dynsa_status finder_step_lost(struct finder *finder, bool forward);

#endif
