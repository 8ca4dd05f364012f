/* The manifest: a text as a list of numbers, which names its strings and trees by their positions
 * in the saved file.
 *
 *     strings | versions | the current text's pieces | each step's lost pieces | segments | spans
 *
 * Only the current text is listed in full. Each other version follows from its neighbour and what
 * the step between them loses. No mark is saved: a key that is in no saved span comes back stale.
 * docs/format.md gives each number. */
#ifndef DYNSA_TEXT_MANIFEST_MANIFEST_H
#define DYNSA_TEXT_MANIFEST_MANIFEST_H

#include "text/text.h"

/* The strings of one text, in the order of their positions. */
struct string_table {
    struct string **at;
    size_t count, capacity;
};

/* Writes a text into a plan. It reads the segments directly, and all else from the text's
 * snapshot. */
struct manifest_writer {
    dynsa_text *text;
    struct plan *plan;
    bool with_surplus; /* it writes the strings' tables of surplus */
    size_t first, end; /* its range of the plan's entries */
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

/* Reads a text from a manifest. */
struct manifest_reader {
    dynsa_text *text;
    struct file_reader *file_reader;
    struct decoder *decoder;
    bool whole;                  /* its strings are copied at once, and not on first use */
    uint64_t *room;              /* bytes of the file that no blob has used yet */
    struct string_table strings; /* retained */
};

/* manifest.c */

/* Chooses the segments by the flags of dynsa_text_save_start, and begins the text's snapshot, which
 * the caller ends. The text has no edits. False if memory runs out. */
INTERNAL bool manifest_writer_begin(struct manifest_writer *writer, dynsa_text *text,
                                    struct plan *plan, unsigned flags);

/* One short step of each of the two passes, before and after plan_place. False once the pass is
 * done. */
INTERNAL bool manifest_list_blobs(struct manifest_writer *writer);
INTERNAL bool manifest_encode(struct manifest_writer *writer);

static inline bool manifest_reads_whole(const dynsa_options *options) {
    return options->flags & (DYNSA_READ_WHOLE | DYNSA_NO_MAPPING);
}

/* Fills in a text from text_make. A failure is recorded in the decoder, and the text can then only
 * be freed. */
INTERNAL void manifest_decode(struct manifest_reader *reader);

/* strings.c */

/* Adds a string to the plan. Damage in it fails the save, unless it is a bridge. */
INTERNAL void manifest_list_string(const struct manifest_writer *writer, struct string *string);

INTERNAL void manifest_encode_strings(const struct manifest_writer *writer);
INTERNAL void manifest_decode_strings(struct manifest_reader *reader);
INTERNAL void manifest_release_strings(struct manifest_reader *reader);
INTERNAL void manifest_encode_piece(struct encoder *encoder, struct piece piece);

/* Its string is null after a failure. */
INTERNAL struct piece manifest_decode_piece(const struct manifest_reader *reader,
                                            struct decoder *decoder, size_t longest);

/* Requires that a blob lies in the file, and subtracts its length from `room`. Real blobs do not
 * overlap, and this keeps a forged file from having the same bytes read many times over. */
INTERNAL bool manifest_admit_blob(struct manifest_reader *reader, struct decoder *decoder,
                                  uint64_t position, uint64_t length);

/* versions.c. Those that give a bool continue from the writer's cursor, and give false once they
 * are done. */
INTERNAL void manifest_list_current(struct manifest_writer *writer);
INTERNAL bool manifest_list_steps(struct manifest_writer *writer);
INTERNAL bool manifest_encode_versions(struct manifest_writer *writer);
INTERNAL bool manifest_encode_steps(struct manifest_writer *writer);
INTERNAL void manifest_decode_versions(struct manifest_reader *reader);

/* segments.c. An index that cannot be used is left out, or reported as damaged. */
INTERNAL void manifest_choose_segments(const struct manifest_writer *writer, unsigned flags);
INTERNAL void manifest_list_segments(const struct manifest_writer *writer);
INTERNAL void manifest_encode_segments(const struct manifest_writer *writer,
                                       struct encoder *encoder);
INTERNAL void manifest_decode_segments(struct manifest_reader *reader, struct decoder *decoder);

#endif
