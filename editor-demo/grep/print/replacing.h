/* The lines that -r shows. In its text, $1, $name and ${name} are groups, and $$ is a dollar. */
#ifndef DYNSA_GREP_PRINT_REPLACING_H
#define DYNSA_GREP_PRINT_REPLACING_H

#include "grep/pattern/finder.h"
#include "grep/print/writer.h"

/* A zeroed struct is empty. It is reused for one line after another. */
struct replacing {
    struct buffer bytes, spans;
};

/* Sets `out` to the lines with their matches replaced, and the places of the replacements. It is
 * valid until the next call. The haystack starts with the lines. False if memory runs out. */
bool replacing_apply(struct replacing *replacing, struct finder *finder, struct haystack haystack,
                     const struct marked *lines, struct marked *out);

void replacing_free(struct replacing *replacing);

#endif
