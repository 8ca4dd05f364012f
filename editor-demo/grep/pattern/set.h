/* Sets of characters, written in PCRE2's syntax.
 *
 * A union of ranges and properties is one of PCRE2's classes, and so is its complement. PCRE2 10.42
 * has no other operations on classes, so those become groups: [a-z--x] is (?:(?![x])[a-z]). */
#ifndef DYNSA_GREP_PATTERN_SET_H
#define DYNSA_GREP_PATTERN_SET_H

#include "common/buffer.h"

enum set_form {
    MEMBERS,     /* the text is what stands between [ and ] */
    NON_MEMBERS, /* or between [^ and ] */
    EXPRESSION   /* it is a whole pattern */
};

/* A zeroed struct is the empty set. */
struct set {
    enum set_form form;
    struct buffer text;
    bool is_wide; /* it may have a member beyond ASCII */
};

enum set_operation { UNION, INTERSECTION, DIFFERENCE, SYMMETRIC_DIFFERENCE };

/* Adds a range of characters. The set's form must be MEMBERS. */
void set_add_range(struct set *set, uint32_t first, uint32_t last);

void set_negate(struct set *set);

/* Combines two sets. The result takes the place of the first, and the second is freed. */
void set_combine(struct set *set, enum set_operation operation, struct set *other);

/* Appends a pattern that matches one member, and that a quantifier may follow. */
void set_write(const struct set *set, struct buffer *out);

/* Appends a character, as it may stand in a pattern or in a class. */
void set_write_character(uint32_t code, struct buffer *out);

#endif
