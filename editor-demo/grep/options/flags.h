/* The one table of flags, from which the parser, the help and the shells' completions come. */
#ifndef DYNSA_GREP_OPTIONS_FLAGS_H
#define DYNSA_GREP_OPTIONS_FLAGS_H

#include "grep/options/values.h"

/* A flag sets a field of the reading, or else calls a function. */
enum effect { SETS_BOOL, SETS_ENUM, SETS_NUMBER, SETS_STRING, ADDS_STRING, CALLS, IGNORED };

struct flag {
    char letter;
    const char *name;
    const char
        *value; /* what it takes, for the help: a word in capitals, or choices between bars */
    const char *negation; /* the name of the flag that undoes it */
    const char *help;     /* with no name, a heading */

    enum effect effect;
    unsigned field;   /* its offset */
    unsigned on, off; /* what the flag and its negation set it to */
    bool (*call)(struct reading *reading, const char *value); /* the value is null for a negation */
};

extern const struct flag FLAGS[];
extern const size_t FLAG_COUNT;

/* A value in brackets may be left out, so it must be attached. */
static inline bool flag_needs_value(const struct flag *flag) {
    return flag->value && *flag->value != '[';
}

/* Applies a flag or its negation. False after setting the problem. */
bool flag_apply(const struct flag *flag, bool negated, const char *value, struct reading *reading);

#endif
