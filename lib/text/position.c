/* Offsets in other units than bytes, columns, and clusters. */
#include "buffer/unicode/clusters.h"
#include "buffer/unicode/code_units.h"
#include "text/text.h"

/* Up to this far into a line, reading from its start is quicker than two conversions. */
enum { SHORT_COLUMN = TUNED(1024, 20) };

static dynsa_status check_conversion(const dynsa_text *text, dynsa_unit unit, const void *out) {
    return text && out && (unsigned)unit <= DYNSA_UNIT_UTF16 ? text_status(text)
                                                             : DYNSA_ERROR_ARGUMENT;
}

dynsa_status dynsa_text_to_units(const dynsa_text *text, size_t offset, dynsa_unit unit,
                                 size_t *units) {
    const dynsa_status status = check_conversion(text, unit, units);
    if (status != DYNSA_OK)
        return status;
    if (offset > rope_length(text->rope))
        return DYNSA_ERROR_RANGE;
    *units = unit == DYNSA_UNIT_BYTE ? offset : code_units_before(text->rope, unit, offset);
    return text_final_status(text, DYNSA_OK);
}

dynsa_status dynsa_text_from_units(const dynsa_text *text, size_t units, dynsa_unit unit,
                                   size_t *offset) {
    const dynsa_status status = check_conversion(text, unit, offset);
    if (status != DYNSA_OK)
        return status;
    const size_t length = rope_length(text->rope);
    if (units > length)
        return DYNSA_ERROR_RANGE;
    const struct unit_offset found = unit == DYNSA_UNIT_BYTE
                                         ? (struct unit_offset){units, units}
                                         : code_units_find(text->rope, unit, units);
    if (found.bytes == length && found.units < units)
        return text_final_status(text, DYNSA_ERROR_RANGE);
    *offset = found.bytes;
    return text_final_status(text, DYNSA_OK);
}

static size_t column_of(const dynsa_text *text, dynsa_unit unit, size_t start, size_t offset) {
    struct reader reader = reader_of_rope(text->rope);
    if (unit == DYNSA_UNIT_BYTE)
        return offset - start;
    if (offset - start <= SHORT_COLUMN)
        return code_units_advance(&reader, unit, (struct unit_offset){start, 0},
                                  (struct unit_offset){offset, SIZE_MAX})
            .units;
    return minus(code_units_before(text->rope, unit, offset),
                 code_units_before(text->rope, unit, start));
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
    *out = (dynsa_position){line, column_of(text, unit, min_size(start, offset), offset)};
    return text_final_status(text, DYNSA_OK);
}

static size_t offset_in_line(const dynsa_text *text, dynsa_unit unit, struct range line,
                             size_t column) {
    struct reader reader = reader_of_rope(text->rope);
    if (column >= line.to - line.from || unit == DYNSA_UNIT_BYTE)
        return line.from + min_size(column, line.to - line.from);
    if (column <= SHORT_COLUMN / 4)
        return code_units_advance(&reader, unit, (struct unit_offset){line.from, 0},
                                  (struct unit_offset){line.to, column})
            .bytes;
    const size_t units = code_units_before(text->rope, unit, line.from) + column;
    return min_size(code_units_find(text->rope, unit, units).bytes, line.to);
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
    *offset = offset_in_line(text, unit, (struct range){start, start + length}, position.column);
    return text_final_status(text, DYNSA_OK);
}

static dynsa_status step_cluster(const dynsa_text *text, size_t offset, bool forward, size_t *out) {
    if (!text || !out)
        return DYNSA_ERROR_ARGUMENT;
    if (text_is_damaged(text))
        return text_status(text);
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
