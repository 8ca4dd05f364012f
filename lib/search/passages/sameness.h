/* Comparing passages apart from white space. White space counts only between two word characters,
 * and there any run of it equals one space. */
#ifndef DYNSA_SEARCH_PASSAGES_SAMENESS_H
#define DYNSA_SEARCH_PASSAGES_SAMENESS_H

#include "base/checksum/checksum.h"
#include "text/passages/passage.h"

/* A digest that is equal for ranges that differ only in white space. */
INTERNAL struct digest sameness_digest(struct reader *reader, struct range range);

/* Whether the current text has a passage's core, or each of its paragraphs. Errors: MEMORY,
 * FORMAT. */
INTERNAL dynsa_status text_still_has(const dynsa_text *text, struct reader *version,
                                     const struct passage *passage, bool *out);

/* A set of digests. A zeroed struct is empty. */
struct digest_set {
    struct digest *slots;
    size_t count, capacity;
};

INTERNAL bool digest_set_has(const struct digest_set *set, struct digest digest);

/* False if memory runs out. */
INTERNAL bool digest_set_add(struct digest_set *set, struct memory *memory, struct digest digest);
INTERNAL void digest_set_free(struct digest_set *set, struct memory *memory);

#endif
