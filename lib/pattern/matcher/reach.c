#include "pattern/matcher/reach.h"

#include "pattern/scan/filter_loop.h"

/* How many bytes of a run are tested one by one, before a vector filter takes over. */
enum { SHORT_RUN = TUNED(192, 3) };

static bool stops(const struct reach *reach, uint8_t byte, size_t *breaks) {
    return !byte_set_has(&reach->set, byte) ||
           (byte <= '\r' && (byte == '\n' || byte == '\r') && reach->breaks != UNBOUNDED &&
            ++*breaks > reach->breaks);
}

/* Makes a filter that passes every byte at which a reach may stop, and perhaps others. */
static void filter_of_stops(struct filter *filter, const struct reach *reach) {
    struct byte_set set;
    for (size_t i = 0; i < COUNT_OF(set.row); i++)
        set.row[i] = (uint16_t)~reach->set.row[i];
    if (reach->breaks != UNBOUNDED) {
        byte_set_add(&set, '\n');
        byte_set_add(&set, '\r');
    }
    filter_of_sets(filter, &set, 1);
}

static size_t run_back(const struct reach *reach, struct reader *reader, size_t offset,
                       size_t floor, size_t breaks) {
    struct filter filter;
    filter_of_stops(&filter, reach);
    for (size_t size = 0, count = 0; offset > floor; offset -= count) {
        const uint8_t *last = reader_chunk(reader, offset - 1, &size);
        count = min_size(offset - max_size(floor, reader->start), FILTER_BLOCK);
        const uint8_t *block = last + 1 - count;
        for (uint64_t rest = filter_next(&filter, block, 0, count).mask; rest;
             rest ^= bit(highest_bit(rest)))
            if (stops(reach, block[highest_bit(rest)], &breaks))
                return offset - count + highest_bit(rest) + 1;
    }
    return floor;
}

size_t reach_back(const struct reach *reach, struct reader *reader, size_t offset, size_t floor) {
    if (reach->bytes != UNBOUNDED)
        floor = max_size(floor, minus(offset, reach->bytes));
    if (offset <= floor || reach_is_endless(reach))
        return floor;
    const size_t near = max_size(floor, minus(offset, SHORT_RUN));
    size_t breaks = 0;
    for (size_t size = 0; offset > near;) {
        const uint8_t *byte = reader_chunk(reader, offset - 1, &size);
        for (const size_t stop = max_size(near, reader->start); offset > stop; offset--, byte--)
            if (stops(reach, *byte, &breaks))
                return offset;
    }
    return offset > floor ? run_back(reach, reader, offset, floor, breaks) : floor;
}

static size_t run_on(const struct reach *reach, struct reader *reader, size_t offset,
                     size_t ceiling, size_t breaks) {
    struct filter filter;
    filter_of_stops(&filter, reach);
    for (size_t size = 0; offset < ceiling; offset += size) {
        const uint8_t *bytes = reader_chunk(reader, offset, &size);
        size = min_size(size, ceiling - offset);
        for (struct candidates found = filter_next(&filter, bytes, 0, size); found.mask;
             found = filter_next(&filter, bytes, found.first + FILTER_BLOCK, size))
            for (uint64_t rest = found.mask; rest; rest &= rest - 1)
                if (stops(reach, bytes[found.first + lowest_bit(rest)], &breaks))
                    return offset + found.first + lowest_bit(rest);
    }
    return ceiling;
}

size_t reach_on(const struct reach *reach, struct reader *reader, size_t offset, size_t ceiling) {
    if (reach->bytes != UNBOUNDED && reach->bytes < minus(ceiling, offset))
        ceiling = offset + reach->bytes;
    if (offset >= ceiling || reach_is_endless(reach))
        return ceiling;
    const size_t near = min_size(ceiling, offset + SHORT_RUN);
    size_t breaks = 0;
    for (size_t size = 0; offset < near;) {
        const uint8_t *byte = reader_chunk(reader, offset, &size);
        for (const size_t stop = min_size(near, offset + size); offset < stop; offset++, byte++)
            if (stops(reach, *byte, &breaks))
                return offset;
    }
    return offset < ceiling ? run_on(reach, reader, offset, ceiling, breaks) : ceiling;
}
