/* Lines, columns, offsets in other units, and grapheme clusters. Lines and columns count from 0.
 *
 * A line ends with LF, CRLF or CR, as language servers count. A byte that is not valid UTF-8 is
 * one column and one cluster. No call here allocates. In the costs, n is the text's length.
 */
#ifndef DYNSA_POSITION_H
#define DYNSA_POSITION_H

#include "text.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One more than the number of line breaks. O(1). */
DYNSA_API size_t dynsa_text_line_count(const dynsa_text *text);

/* The line that holds an offset; a break belongs to the line that it ends.
 * Errors: RANGE past the text's length. O(log n). */
DYNSA_API dynsa_status dynsa_text_line_of(const dynsa_text *text, size_t offset, size_t *line);

/* Where a line starts, and its length without the break. Either pointer may be null.
 * Errors: RANGE. O(log n). */
DYNSA_API dynsa_status dynsa_text_line_at(const dynsa_text *text, size_t line, size_t *offset,
                                          size_t *length);

typedef enum { DYNSA_UNIT_BYTE, DYNSA_UNIT_CODE_POINT, DYNSA_UNIT_UTF16 } dynsa_unit;

/* Convert between a byte offset and one in code points or UTF-16 units, both from the start of the
 * text. What lies inside a character or a surrogate pair counts as its start; CR and LF are two
 * characters. With DYNSA_UNIT_BYTE an offset stays as it is. Errors: RANGE past the end, ARGUMENT.
 * O(log n), also in one huge line, plus O(1) for each piece that edits have made since the last
 * conversion. The first conversion after opening a file of format 1 reads the text once. */
DYNSA_API dynsa_status dynsa_text_to_units(const dynsa_text *text, size_t offset, dynsa_unit unit,
                                           size_t *units);
DYNSA_API dynsa_status dynsa_text_from_units(const dynsa_text *text, size_t units, dynsa_unit unit,
                                             size_t *offset);

typedef struct {
    size_t line, column;
} dynsa_position;

/* The position of an offset. An offset inside a character counts as its start, unless the unit is
 * the byte. Errors: RANGE, ARGUMENT. Costs as a conversion. */
DYNSA_API dynsa_status dynsa_text_position_of(const dynsa_text *text, size_t offset,
                                              dynsa_unit unit, dynsa_position *out);

/* The offset of a position. A column past the line's end means that end, and one inside a
 * surrogate pair means the pair's start. Errors: RANGE for the line, ARGUMENT. Costs as above. */
DYNSA_API dynsa_status dynsa_text_offset_of(const dynsa_text *text, dynsa_position position,
                                            dynsa_unit unit, size_t *offset);

/* The nearest boundary of an extended grapheme cluster after, or before, an offset. CRLF is one
 * cluster. NOT_FOUND at that end of the text. Errors: RANGE.
 * O(log n + the cluster's length); a row of flags or emoji is read from its start. */
DYNSA_API dynsa_status dynsa_text_next_cluster(const dynsa_text *text, size_t offset, size_t *out);
DYNSA_API dynsa_status dynsa_text_previous_cluster(const dynsa_text *text, size_t offset,
                                                   size_t *out);

#ifdef __cplusplus
}
#endif

#endif
