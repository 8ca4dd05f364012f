/* Columns and clusters. */
#include "base/bytes.h"
#include "buffer/unicode/clusters.h"
#include "text/text.h"

#include <dynsa/position.h>

/* A character boundary in a line, and its column. */
struct stop {
    size_t offset, column;
};

/* Moves over whole characters for as long as neither the offset nor the column passes its limit. */
static struct stop advance(const dynsa_text *text, dynsa_unit unit, size_t start,
                           struct stop limit) {
    struct reader reader = reader_of_rope(text->rope);
    struct stop at = {start, 0};
    while (at.offset < limit.offset) {
        size_t size = 0;
        const uint8_t *bytes = reader_chunk(&reader, at.offset, &size);
        size = min_size(size, min_size(limit.offset - at.offset, limit.column - at.column));
        size_t ascii = 0;
        while (ascii + 8 <= size && !(load_word(bytes + ascii) & TOP_BITS))
            ascii += 8;
        struct stop step = {ascii, ascii};
        if (!ascii) {
            step.offset = utf8_read(&reader, at.offset).length;
            step.column = unit == DYNSA_UNIT_UTF16 && step.offset == 4 ? 2 : 1;
        }
        if (step.offset > limit.offset - at.offset || step.column > limit.column - at.column)
            break;
        at = (struct stop){at.offset + step.offset, at.column + step.column};
    }
    return at;
}

dynsa_status dynsa_text_position_of(const dynsa_text *text, size_t offset, dynsa_unit unit,
                                    dynsa_position *out) {
    size_t line = 0;
    size_t start = 0;
    const dynsa_status status = out && (unsigned)unit <= DYNSA_UNIT_UTF16
                                    ? dynsa_text_line_of(text, offset, &line)
                                    : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    (void)dynsa_text_line_at(text, line, &start, NULL);
    *out = (dynsa_position){
        line, unit == DYNSA_UNIT_BYTE
                  ? offset - start
                  : advance(text, unit, start, (struct stop){offset, SIZE_MAX}).column};
    return text_final_status(text, DYNSA_OK);
}

dynsa_status dynsa_text_offset_of(const dynsa_text *text, dynsa_position position, dynsa_unit unit,
                                  size_t *offset) {
    size_t start = 0;
    size_t length = 0;
    const dynsa_status status = offset && (unsigned)unit <= DYNSA_UNIT_UTF16
                                    ? dynsa_text_line_at(text, position.line, &start, &length)
                                    : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    *offset =
        unit == DYNSA_UNIT_BYTE
            ? start + min_size(position.column, length)
            : advance(text, unit, start, (struct stop){start + length, position.column}).offset;
    return text_final_status(text, DYNSA_OK);
}

static dynsa_status step_cluster(const dynsa_text *text, size_t offset, bool forward, size_t *out) {
    if (!text || !out)
        return DYNSA_ERROR_ARGUMENT;
    if (text_check_bytes(text) != DYNSA_OK)
        return DYNSA_ERROR_FORMAT;
    struct reader reader = reader_of_rope(text->rope);
    if (offset > reader.length)
        return DYNSA_ERROR_RANGE;
    if (offset == (forward ? reader.length : 0))
        return DYNSA_NOT_FOUND;
    const struct cluster cluster = cluster_at(&reader, offset - !forward, 0);
    *out = forward ? cluster.end + reader_splits_crlf(&reader, cluster.end)
                   : cluster.start - reader_splits_crlf(&reader, cluster.start);
    return text_final_status(text, DYNSA_OK);
}

dynsa_status dynsa_text_next_cluster(const dynsa_text *text, size_t offset, size_t *out) {
    return step_cluster(text, offset, true, out);
}

dynsa_status dynsa_text_previous_cluster(const dynsa_text *text, size_t offset, size_t *out) {
    return step_cluster(text, offset, false, out);
}
