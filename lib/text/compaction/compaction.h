/* Compaction keeps memory and speed in proportion to what the versions hold, however many edits led
 * there. Defragmentation joins short pieces, and garbage collection frees the unused parts of
 * strings.
 *
 * Neither changes a byte of any version, nor its number. Each runs only after enough edits that its
 * cost, spread over them, is constant. */
#ifndef DYNSA_TEXT_COMPACTION_COMPACTION_H
#define DYNSA_TEXT_COMPACTION_COMPACTION_H

#include "buffer/rope.h"

#include <dynsa/text.h>

/* The stamp with which text_scrub marks the nodes that it has visited. Garbage collections use the
 * lower ones. */
enum { SCRUB_STAMP = UINT8_MAX };

/* What compaction keeps of each string while it runs. */
struct string_use {
    struct usage *usage; /* of a garbage collection */
    size_t bytes;        /* that pieces use, as dynsa_text_forget or text_scrub has counted them */
};

struct compaction {
    size_t cuts;   /* edits since the last pass of defragmentation */
    size_t pieces; /* how many pieces that pass has left */
    size_t at;     /* where the pass continues, while `passing` */
    bool passing;
    size_t garbage; /* bytes that may have fallen out of use since the last garbage collection */
    uint8_t stamp;  /* of the last walk over the ropes; never 0 */
    struct gc *gc;  /* null if none is under way */
};

static inline void compaction_note_edit(struct compaction *compaction, size_t removed) {
    compaction->cuts++;
    compaction->garbage = min_size(compaction->garbage + removed, SIZE_MAX / 4);
}

/* Two tasks, with the results that text/index/segments.h lists. */

/* defragment.c: copies a range of very short pieces into one. */
INTERNAL dynsa_status defragment_step(dynsa_text *text);

/* garbage.c: copies the used bytes out of strings that are largely unused, so that those can be
 * freed. */
INTERNAL dynsa_status gc_step(dynsa_text *text);
INTERNAL void gc_end(dynsa_text *text);

/* scrub.c: after dynsa_text_forget, leaves no byte in a string or tree that no version has.
 * Errors: MEMORY, FORMAT. */
INTERNAL dynsa_status text_scrub(dynsa_text *text);

/* Whether at least a quarter of a long string is unused, so that copying the rest is worth it. */
static inline bool compaction_is_worthwhile(const struct string *string, size_t used) {
    return string->length > BREAK_BLOCK && used <= string->length - string->length / 4;
}

#endif
