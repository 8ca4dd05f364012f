/* How far edits have worn a text's strings and pieces, and the chores that renew them.
 *
 * Neither chore changes a byte of any version, nor its number. Each is due once edits have made
 * enough work for it to pay for its pass. */
#ifndef DYNSA_TEXT_COMPACTION_WEAR_H
#define DYNSA_TEXT_COMPACTION_WEAR_H

#include "buffer/rope.h"

#include <dynsa/text.h>

/* A stamp of ropes that no census uses. */
enum { SCRUB_STAMP = UINT8_MAX };

struct wear {
    size_t cuts;   /* edits since the last pass for crumbs */
    size_t pieces; /* that it has passed */
    size_t at;     /* in the text: where it goes on, while `passing` */
    bool passing;
    size_t shed;           /* bytes that may have fallen out of use since the last census */
    uint8_t stamp;         /* of the last walk over the ropes; never 0 */
    struct census *census; /* null if none is under way */
};

static inline void wear_note_edit(struct wear *wear, size_t removed) {
    wear->cuts++;
    wear->shed = min_size(wear->shed + removed, SIZE_MAX / 4);
}

/* Each of these does one short step, with the results that text/index/shards.h lists. */

/* crumbs.c: copies a stretch of very short pieces into one. */
dynsa_status crumbs_flatten(dynsa_text *text);

/* census.c: moves what is used of strings that are largely not, so that they can be freed. */
dynsa_status census_step(dynsa_text *text);
void census_end(dynsa_text *text);

/* scrub.c: after dynsa_text_forget, leaves no byte in a string or tree that no version has.
 * Errors: MEMORY, FORMAT. */
dynsa_status text_scrub(dynsa_text *text);

/* Whether a string is worth copying to free the rest. */
static inline bool is_wasteful(const struct string *string, size_t used) {
    return string->length > BREAK_BLOCK && used <= string->length - string->length / 4;
}

#endif
