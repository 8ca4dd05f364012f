/* How far edits have worn a text's strings and pieces, and the tasks that renew them.
 *
 * Neither task changes a byte of any version, nor its number. Each is due once edits have made
 * enough work for it to pay for its pass. */
#ifndef DYNSA_TEXT_COMPACTION_COMPACTION_H
#define DYNSA_TEXT_COMPACTION_COMPACTION_H

#include "buffer/rope.h"

#include <dynsa/text.h>

/* A stamp of ropes that no garbage collection uses. */
enum { SCRUB_STAMP = UINT8_MAX };

/* What compaction keeps of each string while it runs. */
struct string_use {
    struct usage *usage; /* of a garbage collection */
    size_t bytes;        /* that pieces use, as dynsa_text_forget or text_scrub has counted them */
};

struct compaction {
    size_t cuts;   /* edits since the last pass for crumbs */
    size_t pieces; /* that it has passed */
    size_t at;     /* in the text: where it goes on, while `passing` */
    bool passing;
    size_t garbage; /* bytes that may have fallen out of use since the last garbage collection */
    uint8_t stamp;  /* of the last walk over the ropes; never 0 */
    struct gc *gc;  /* null if none is under way */
};

static inline void compaction_note_edit(struct compaction *compaction, size_t removed) {
    compaction->cuts++;
    compaction->garbage = min_size(compaction->garbage + removed, SIZE_MAX / 4);
}

/* Each of these does one short step, with the results that text/index/segments.h lists. */

/* crumbs.c: copies a range of very short pieces into one. */
dynsa_status defragment_step(dynsa_text *text);

/* census.c: moves what is used of strings that are largely not, so that they can be freed. */
dynsa_status gc_step(dynsa_text *text);
void gc_end(dynsa_text *text);

/* scrub.c: after dynsa_text_forget, leaves no byte in a string or tree that no version has.
 * Errors: MEMORY, FORMAT. */
dynsa_status text_scrub(dynsa_text *text);

/* Whether a string is worth copying to free the rest. */
static inline bool compaction_is_worthwhile(const struct string *string, size_t used) {
    return string->length > BREAK_BLOCK && used <= string->length - string->length / 4;
}

#endif
