#include "verify/reach.h"

static bool stops(const struct reach *reach, uint8_t byte, size_t *breaks) {
    return !byte_set_has(&reach->set, byte) ||
           (byte <= '\r' && (byte == '\n' || byte == '\r') && reach->breaks != UNBOUNDED &&
            ++*breaks > reach->breaks);
}

size_t reach_back(const struct reach *reach, struct reader *reader, size_t offset, size_t floor) {
    if (reach->bytes != UNBOUNDED)
        floor = max_size(floor, minus(offset, reach->bytes));
    size_t breaks = 0;
    for (size_t size = 0; offset > floor && !reach_is_endless(reach);) {
        const uint8_t *byte = reader_chunk(reader, offset - 1, &size);
        for (const size_t stop = max_size(floor, reader->start); offset > stop; offset--, byte--)
            if (stops(reach, *byte, &breaks))
                return offset;
    }
    return floor;
}

size_t reach_on(const struct reach *reach, struct reader *reader, size_t offset, size_t ceiling) {
    if (reach->bytes != UNBOUNDED && reach->bytes < minus(ceiling, offset))
        ceiling = offset + reach->bytes;
    size_t breaks = 0;
    for (size_t size = 0; offset < ceiling && !reach_is_endless(reach);) {
        const uint8_t *byte = reader_chunk(reader, offset, &size);
        for (const size_t stop = min_size(ceiling, offset + size); offset < stop; offset++, byte++)
            if (stops(reach, *byte, &breaks))
                return offset;
    }
    return ceiling;
}
