/* A text as a list of numbers, which names its strings and trees by their positions in the file.
 *
 *     strings | versions | the current text's pieces | each step's lost pieces | segments | spans
 *
 * Only the current text is spelled out. Each other version follows from its neighbour and what the
 * step between them loses. No mark is saved: a key that no claim has comes back stale.
 * docs/format.md gives each number. */
#ifndef DYNSA_TEXT_MANIFEST_MANIFEST_H
#define DYNSA_TEXT_MANIFEST_MANIFEST_H

#include "text/text.h"

/* The strings of one text, in the order of their positions. */
struct string_table {
    struct string **at;
    size_t count, capacity;
};

/* A text on its way into a plan. But for its segments, it is read through its snapshot. */
struct writing {
    dynsa_text *text;
    struct plan *plan;
    size_t first, end; /* its entries */
    enum {
        LISTING_CURRENT,
        LISTING_STEPS,
        ENCODING_STRINGS,
        ENCODING_VERSIONS,
        ENCODING_STEPS,
        WRITTEN
    } stage;
    size_t cursor; /* within the stage */
};

/* A text on its way out of a manifest. */
struct reading {
    dynsa_text *text;
    struct opening *opening;
    struct decoder *decoder;
    bool whole;                  /* its strings are copied, and not read in place */
    uint64_t *room;              /* bytes of the file that no blob has yet */
    struct string_table strings; /* retained */
};

/* manifest.c */

/* Chooses the segments by the flags of dynsa_text_save_start, and begins the text's snapshot, which
 * the caller ends. The text has no edits. False without memory. */
bool writing_begin(struct writing *writing, dynsa_text *text, struct plan *plan, unsigned flags);

/* One short step of each of the two passes, before and after plan_place. False once the pass is
 * done. */
bool writing_list(struct writing *writing);
bool writing_encode(struct writing *writing);

static inline bool reads_whole(const dynsa_options *options) {
    return options->flags & (DYNSA_READ_WHOLE | DYNSA_NO_MAPPING);
}

/* Fills in a text from text_make. A failure is noted in the decoder, and leaves one to be freed. */
void text_decode(struct reading *reading);

/* strings.c */
void strings_encode(const struct writing *writing);
void strings_decode(struct reading *reading);
void strings_release(struct reading *reading);
void piece_encode(struct encoder *encoder, struct piece piece);

/* Its string is null after a failure. */
struct piece piece_decode(const struct reading *reading, struct decoder *decoder, size_t longest);

/* Requires that a blob lies in the file, and takes it off the room that is left: blobs do not
 * overlap, so a made-up file cannot have its bytes counted many times over. */
bool blob_admit(struct reading *reading, struct decoder *decoder, uint64_t position,
                uint64_t length);

/* steps.c. Those that give a bool go on from the writing's cursor, and give false once they are
 * done. */
void current_list(const struct writing *writing);
bool steps_list(struct writing *writing);
bool versions_encode(struct writing *writing);
bool steps_encode(struct writing *writing);
void steps_decode(struct reading *reading);

/* trees.c. An index that cannot be used is left out, or marked as damaged. */
void trees_choose(const struct writing *writing, unsigned flags);
void trees_list(const struct writing *writing);
void trees_encode(const struct writing *writing, struct encoder *encoder);
void trees_decode(struct reading *reading, struct decoder *decoder);

#endif
