#include "unicode/clusters.h"

#include <utf8proc.h>

static bool always_apart(uint32_t before, uint32_t after) {
    return (before | after) < 0x80 || before >= INVALID || after >= INVALID;
}

size_t cluster_end(struct reader *reader, size_t start) {
    struct character last = utf8_read(reader, start);
    utf8proc_int32_t state = 0;
    size_t end = start + last.length;
    while (end < reader->length) {
        const struct character next = utf8_read(reader, end);
        if (always_apart(last.code, next.code) ||
            utf8proc_grapheme_break_stateful((utf8proc_int32_t)last.code,
                                             (utf8proc_int32_t)next.code, &state))
            break;
        end += next.length;
        last = next;
    }
    return end;
}

/* Emoji after a joiner, pairs of flags and Indic conjuncts depend on what came earlier. */
static bool surely_apart(uint32_t before, uint32_t after) {
    if (always_apart(before, after))
        return true;
    const utf8proc_property_t *left = utf8proc_get_property((utf8proc_int32_t)before);
    const utf8proc_property_t *right = utf8proc_get_property((utf8proc_int32_t)after);
#if UTF8PROC_VERSION_MAJOR * 100 + UTF8PROC_VERSION_MINOR >= 209
    if (left->boundclass == UTF8PROC_BOUNDCLASS_EXTEND &&
        right->indic_conjunct_break == UTF8PROC_INDIC_CONJUNCT_BREAK_CONSONANT)
        return false;
#endif
    if (left->boundclass == UTF8PROC_BOUNDCLASS_ZWJ ||
        (left->boundclass == UTF8PROC_BOUNDCLASS_REGIONAL_INDICATOR &&
         right->boundclass == UTF8PROC_BOUNDCLASS_REGIONAL_INDICATOR))
        return false;
    return utf8proc_grapheme_break((utf8proc_int32_t)before, (utf8proc_int32_t)after);
}

size_t cluster_anchor(struct reader *reader, size_t offset, size_t floor) {
    size_t start = utf8_start(reader, offset);
    for (uint32_t after = utf8_read(reader, start).code; start > floor;) {
        const size_t earlier = utf8_start(reader, start - 1);
        const uint32_t before = utf8_read(reader, earlier).code;
        if (surely_apart(before, after))
            break;
        start = earlier;
        after = before;
    }
    return start;
}

struct cluster cluster_at(struct reader *reader, size_t offset, size_t floor) {
    struct cluster cluster = {.end = cluster_anchor(reader, offset, floor)};
    do
        cluster = (struct cluster){cluster.end, cluster_end(reader, cluster.end)};
    while (cluster.end <= offset);
    return cluster;
}
