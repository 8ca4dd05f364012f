/* Converting between offsets and lines. */
#include "buffer/reader.h"
#include "text/text.h"

#include <dynsa/position.h>

size_t dynsa_text_line_count(const dynsa_text *text) {
    return text ? rope_breaks(text->rope) + 1 : 0;
}

dynsa_status dynsa_text_line_of(const dynsa_text *text, size_t offset, size_t *line) {
    if (!text || !line)
        return DYNSA_ERROR_ARGUMENT;
    if (text_is_damaged(text))
        return text_status(text);
    struct reader reader = reader_of_rope(text->rope);
    if (offset > reader.length)
        return DYNSA_ERROR_RANGE;
    *line = rope_breaks_before(text->rope, offset) - reader_splits_crlf(&reader, offset);
    return text_final_status(text, DYNSA_OK);
}

dynsa_status dynsa_text_line_at(const dynsa_text *text, size_t line, size_t *offset,
                                size_t *length) {
    if (!text)
        return DYNSA_ERROR_ARGUMENT;
    if (text_is_damaged(text))
        return text_status(text);
    const size_t breaks = rope_breaks(text->rope);
    if (line > breaks)
        return DYNSA_ERROR_RANGE;
    struct reader reader = reader_of_rope(text->rope);
    size_t start = line ? rope_find_break(text->rope, line - 1) + 1 : 0;
    start += reader_splits_crlf(&reader, start);
    if (offset)
        *offset = start;
    if (length)
        *length = minus(line < breaks ? rope_find_break(text->rope, line) : reader.length, start);
    return text_final_status(text, DYNSA_OK);
}
