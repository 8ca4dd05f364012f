/* The manifest: a text as a list of numbers, which names its strings and trees by their positions
 * in the saved file.
 *
 *     strings | the current text's pieces | history | segments | spans
 *
 * The history is the log of text/versions/log.h, with the current text as its anchor. A long one is
 * kept apart, and read at its first use. No mark is saved: a key that is in no saved span comes
 * back stale. docs/format.md gives each number. */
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
    bool is_alone;     /* the file holds just this text, so its history can be kept apart */
    /* Its ranges of the plan's entries: those that only its history needs come last. */
    struct range entries, history_entries;
    enum { LISTING_BLOBS, ENCODING_TEXT, ENCODING_HISTORY, ENCODING_INDEX, WRITTEN } stage;
    size_t block; /* the next of the log */
};

static inline bool manifest_is_of_volume(const struct manifest_writer *writer) {
    return !writer->is_alone && !writer->text->is_lent;
}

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

/* Adds the text's blobs to the plan. Call this before plan_place. */
INTERNAL void manifest_list_blobs(struct manifest_writer *writer);

/* One short step of the work after plan_place. False once that is done. */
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

/* Writes the table of the strings among some entries of the plan. */
INTERNAL void manifest_encode_strings(const struct manifest_writer *writer, struct range entries,
                                      struct encoder *encoder);

/* Adds the strings of a table to the end of the reader's. */
INTERNAL void manifest_decode_strings(struct manifest_reader *reader, bool may_have_bridges);
INTERNAL void string_table_sort(struct string_table *table);
INTERNAL void string_table_release(struct string_table *table, struct memory *memory);
INTERNAL void manifest_encode_piece(struct encoder *encoder, struct piece piece);

/* Decodes a piece. Its string is null after a failure. */
INTERNAL struct piece manifest_decode_piece(const struct string_table *table,
                                            struct decoder *decoder, size_t longest);

/* Decodes the rest of a piece whose position has been decoded. */
INTERNAL struct piece manifest_decode_piece_at(const struct string_table *table,
                                               struct decoder *decoder, uint64_t position,
                                               size_t longest);

/* Requires that a blob lies in the file, and subtracts its length from `room`. Real blobs do not
 * overlap, and this keeps a forged file from having the same bytes read many times over. */
INTERNAL bool manifest_admit_blob(struct manifest_reader *reader, struct decoder *decoder,
                                  uint64_t position, uint64_t length);

/* pieces.c: lists of pieces. One of a string that is no blob is saved as its bytes. */

/* Adds the strings of the text and its history that are worth a blob to the plan. */
INTERNAL void manifest_list_pieces(struct manifest_writer *writer);

struct piece_encoder {
    const struct plan *plan;
    bool is_for_history;
    struct encoder bytes, entries;
    uint64_t unlisted; /* how many of the bytes have no entry yet */
};

INTERNAL struct piece_encoder piece_encoder_begin(const struct plan *plan, bool is_for_history);
INTERNAL void piece_encoder_add(void *piece_encoder, struct piece piece);
INTERNAL void piece_encoder_end(struct piece_encoder *pieces, struct encoder *out);

struct piece_decoder {
    struct decoder *decoder;
    const struct string_table *table;
    const struct string_owner *owner;
    const uint8_t *bytes;      /* that no piece has taken yet */
    size_t byte_count, listed; /* how many those are, and how many of them the last entry has */
    struct string *string;     /* the copy of some of them, of which so many are taken */
    uint32_t taken;
};

INTERNAL struct piece_decoder piece_decoder_begin(struct decoder *decoder,
                                                  const struct string_table *table,
                                                  const struct string_owner *owner);

/* A piece that is valid until the next call. Its string is null after a failure. */
INTERNAL struct piece piece_decoder_next(struct piece_decoder *pieces, uint64_t longest);
INTERNAL void piece_decoder_end(struct piece_decoder *pieces);

/* Gives a reference to the rope of a list of this length. */
INTERNAL struct rope *manifest_decode_rope(struct manifest_reader *reader, size_t length);

/* encode_log.c: appends the next blocks of the log to the plan's history. False once all are
 * there. */
INTERNAL bool manifest_encode_log(struct manifest_writer *writer);

/* decode_log.c: fills in the log and the tree of versions that have only their numbers and their
 * current rope. After a failure they are as before. */
INTERNAL void manifest_decode_log(struct versions *versions, const struct string_table *table,
                                  struct decoder *decoder);

/* Decodes the next change of a list, given the last one, or zeroes and `is_first`. */
INTERNAL dynsa_change manifest_decode_change(struct decoder *decoder, dynsa_change last,
                                             bool is_first);

/* history.c: a text's versions. A history that is left unread takes over the reader's strings, once
 * the caller is done with them. */
INTERNAL void manifest_encode_current(const struct manifest_writer *writer);
INTERNAL void manifest_place_history(const struct manifest_writer *writer);
INTERNAL void manifest_decode_versions(struct manifest_reader *reader);
INTERNAL void manifest_hand_over_strings(struct manifest_reader *reader);

/* old_versions.c: reads a text's versions from the formats 1 and 2. */
INTERNAL void manifest_convert_versions(struct manifest_reader *reader);

/* segments.c. An index that cannot be used is left out, or reported as damaged. */
INTERNAL void manifest_choose_segments(const struct manifest_writer *writer, unsigned flags);
INTERNAL void manifest_list_segments(const struct manifest_writer *writer);
INTERNAL void manifest_encode_segments(const struct manifest_writer *writer,
                                       struct encoder *encoder);
INTERNAL void manifest_decode_segments(struct manifest_reader *reader, struct decoder *decoder);

#endif
