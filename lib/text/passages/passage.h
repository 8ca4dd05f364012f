/* lib/text/passages: what a person would call the thing that was deleted.
 *
 * A passage is a range of an old version around what its outgoing step removes. docs/matching.md
 * has the rules.
 *
 *     version 7      int sum(int a, int b) {        the step changes two words, and the passage
 *                        return a + b;              is the lines from the first to the last
 *                    }
 *
 *     erasure.c      steps in a row that only erase
 *     passage.c      widening and joining what a step removes
 *     excerpts.h     copies of the passages of a block of the log, for search to scan
 *     place.c        the public calls about one passage: its time, its line, and where it belongs
 *     restoring.c    its bytes, with the line breaks of the current text
 */
#ifndef DYNSA_TEXT_PASSAGES_PASSAGE_H
#define DYNSA_TEXT_PASSAGES_PASSAGE_H

#include "text/past.h"

static inline bool is_break_byte(uint8_t byte) {
    return byte == '\n' || byte == '\r';
}

/* Whether a byte is part of a word. That depends on no version of Unicode, and on no host's rule.
 */
static inline bool is_wordlike_byte(uint8_t byte) {
    return byte >= 0x80 || byte == '_' || (byte >= '0' && byte <= '9') ||
           ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

/* erasure.c */

/* Outgoing steps in a row that each only remove one range, which touches the last. */
struct erasure {
    dynsa_match range;   /* all that they remove from the first version; empty if there are none */
    struct version last; /* whose outgoing step is the last of them */
};

/* The erasure from a version on, whether or not it begins there. */
INTERNAL struct erasure erasure_from(const dynsa_text *text, struct version version);

/* The version before this one in its erasure, or none. */
INTERNAL struct version erasure_before(const dynsa_text *text, struct version version);

/* A kept version with a lower number, such that none between them has passages. */
INTERNAL struct version passages_version_before(const struct versions *versions,
                                                struct version version);

/* place.c: the parts of dynsa_text_passage_info that cost less than the place. */
INTERNAL dynsa_status passage_time(const dynsa_text *text, dynsa_past_match passage, int64_t *out);
INTERNAL dynsa_status passage_line_number(const dynsa_text *text, dynsa_past_match passage,
                                          size_t *out);

/* passage.c */

struct passage {
    struct range all;
    struct range core;    /* without the lines that lead on to blank ones */
    struct range counted; /* what must have ten characters for it to be listed with no query */
    bool may_be_partial;  /* a word at its edge may not have been typed in full */
};

/* Gives the passages of one version, in their order. */
struct version_passages {
    struct outgoing_step outgoing;
    struct erasure erasure;
    size_t change; /* the next */
    size_t floor;  /* the end of the last passage */
};

/* Starts on the passages of a version. False if it has none, as far as that shows without its
 * bytes. */
INTERNAL bool version_passages_begin(struct version_passages *all, const dynsa_text *text,
                                     struct version version);

/* An offset of the version at or before the next change. */
INTERNAL size_t version_passages_near(const struct version_passages *all);

/* Skips some or all of the passages that end before an offset, without reading them. */
INTERNAL void version_passages_skip_to(struct version_passages *all, size_t offset);

/* Gives the next passage, or false if there is no more. The reader reads the version. */
INTERNAL bool version_passages_next(struct version_passages *all, struct reader *version,
                                    struct passage *out);

/* A range without the white space at its ends. */
INTERNAL struct range trim_white(struct reader *reader, struct range range);

/* The start of the first blank line in a range that starts and ends with no white space, or else
 * its end. */
INTERNAL size_t find_blank_line(struct reader *reader, struct range range);

/* The line that an offset is in, without its break, as far as that is within `reach` of it. */
INTERNAL struct range version_line_at(struct reader *reader, size_t offset, size_t reach);

/* Widens a range until it cuts no character and no CRLF. */
INTERNAL struct range widen_to_characters(struct reader *reader, struct range range);

#endif
