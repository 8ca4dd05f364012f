#include "model/compare.h"

#include "model/allocator.h"
#include "pattern/query/query.h"

struct regexes_compared regexes_compared;

dynsa_query *make_query(struct bytes pattern, unsigned flags, const dynsa_options *options) {
    dynsa_query *query = NULL;
    say("  flags %#x", flags);
    say_bytes("pattern", pattern.data, pattern.length);
    if (flags & ANY_APPROXIMATE) {
        (void)REFUSED(dynsa_query_new_approximate(options, pattern.data, pattern.length,
                                                  flags & ALL_FLAGS, edits_in(flags), &query),
                      naive_approximate_status(pattern, flags));
        return query;
    }
    if (!(flags & REGEX)) {
        (void)REFUSED(dynsa_query_new(options, pattern.data, pattern.length, flags, &query),
                      DYNSA_OK);
        return query;
    }
    dynsa_pattern_error error;
    const dynsa_status status =
        flags & ONLY_LF ? ATTEMPT(dynsa_query_new_line_regex(options, pattern.data, pattern.length,
                                                             flags & ~(REGEX | ONLY_LF),
                                                             DYNSA_LINES_JOINED, &error, &query))
                        : ATTEMPT(dynsa_query_new_regex(options, pattern.data, pattern.length,
                                                        flags & ~REGEX, &error, &query));
    if (status == DYNSA_ERROR_PATTERN) {
        const struct matches none = naive_matches((struct bytes){pattern.data, 0}, pattern, flags);
        CHECK(error.offset <= pattern.length && error.message[0]);
        CHECK(none.unknown || strstr(error.message, "not supported") ||
              strstr(error.message, "nested"));
        free(none.at);
    }
    CHECK((status == DYNSA_OK) == (query != NULL));
    return query;
}

struct matches matches_within(struct matches all, size_t from, size_t to) {
    for (; all.count && all.at->offset < from; all.count--)
        all.at++;
    while (all.count && all.at[all.count - 1].offset >= to)
        all.count--;
    return all;
}

static void compare_range(const dynsa_text *text, const dynsa_query *query, struct matches all,
                          size_t from, size_t to, size_t capacity) {
    say("  route %d, from %zu to %zu, capacity %zu", (int)query->route, from, to, capacity);
    all = matches_within(all, from, to);
    size_t count = 0;
    if (!REFUSED(dynsa_text_count(text, query, from, to, &count), DYNSA_OK))
        CHECK_EQUAL(count, all.count);
    dynsa_match *out = take(capacity, sizeof *out);
    if (!REFUSED(dynsa_text_find(text, query, from, to, out, capacity, &count), DYNSA_OK)) {
        CHECK_EQUAL(count, min_size(capacity, all.count));
        CHECK(memcmp(out, all.at, count * sizeof *out) == 0 && !out[capacity].length);
    }
    if (!REFUSED(dynsa_text_find_last(text, query, from, to, out),
                 all.count ? DYNSA_OK : DYNSA_NOT_FOUND))
        CHECK(!all.count || memcmp(out, all.at + all.count - 1, sizeof *out) == 0);
    free(out);
}

static void note_regex(const dynsa_text *text, const dynsa_query *query, struct matches all) {
    const dynsa_statistics statistics = statistics_of(text);
    if (statistics.progress < 1 || dynsa_text_length(text) < TUNED(4000, 200) || !all.count)
        return;
    size_t count = 0;
    steps.scanned = 0;
    if (REFUSED(dynsa_text_count(text, query, 0, DYNSA_END, &count), DYNSA_OK))
        return;
    regexes_compared.all++;
    regexes_compared.by_index += steps.scanned < dynsa_text_length(text);
}

void compare_finding(struct script *script, const dynsa_text *text, struct bytes bytes,
                     struct bytes pattern, unsigned flags) {
    const size_t from = choose(script, bytes.length + 1);
    const size_t to = from + choose(script, bytes.length - from + 1);
    const size_t capacity = choose_length(script, bytes.length);
    say("find");
    const dynsa_options options = allocator_options();
    dynsa_query *query = make_query(pattern, flags, &options);
    const struct matches all = naive_matches(bytes, pattern, flags);
    for (enum route route = CHEAPEST; query && !all.unknown && route <= BY_SCAN; route++) {
        query->route = route;
        if (query->regex && route == BY_INDEX)
            note_regex(text, query, all);
        compare_range(text, query, all, 0, DYNSA_END, all.count + 1);
        compare_range(text, query, all, from, to, capacity);
    }
    free(all.at);
    dynsa_query_free(query);
}

static void compare_lost(const dynsa_text *text, const dynsa_query *query,
                         const dynsa_past_match *lost, size_t total, size_t capacity) {
    dynsa_past_match *out = take(capacity, sizeof *out);
    size_t count = 0;
    if (!REFUSED(dynsa_text_find_history(text, query, out, capacity, &count), DYNSA_OK)) {
        CHECK_EQUAL(count, min_size(capacity, total));
        CHECK(memcmp(out, lost, count * sizeof *out) == 0 && !out[capacity].length);
    }
    free(out);
}

void compare_history(struct script *script, const dynsa_text *text,
                     const struct history_model *model, struct bytes pattern, unsigned flags) {
    say("find in history");
    const dynsa_options options = allocator_options();
    dynsa_query *query = make_query(pattern, flags, &options);
    size_t total = 0;
    dynsa_past_match *lost = history_model_lost(model, pattern, flags, &total);
    const size_t capacity = choose_length(script, total);
    for (enum route route = CHEAPEST; query && lost && route <= BY_SCAN; route++) {
        say("  route %d", (int)route);
        query->route = route;
        size_t count = 0;
        if (!REFUSED(dynsa_text_count_history(text, query, &count), DYNSA_OK))
            CHECK_EQUAL(count, total);
        compare_lost(text, query, lost, total, total + 1);
        compare_lost(text, query, lost, total, capacity);
    }
    free(lost);
    dynsa_query_free(query);
}

static void compare_columns(const dynsa_text *text, struct bytes bytes, size_t line, size_t start,
                            size_t end, size_t offset) {
    for (dynsa_unit unit = DYNSA_UNIT_BYTE; unit <= DYNSA_UNIT_UTF16; unit++) {
        size_t at = start;
        size_t column = 0;
        for (size_t length = 1; at < offset; at += length) {
            if (unit != DYNSA_UNIT_BYTE)
                (void)naive_decode(bytes, at, &length);
            if (at + length > offset)
                break;
            column += unit == DYNSA_UNIT_UTF16 && length == 4 ? 2 : 1;
        }
        dynsa_position position;
        size_t back = 0;
        CHECK_OK(dynsa_text_position_of(text, offset, unit, &position));
        CHECK(position.line == line && position.column == column);
        CHECK_OK(dynsa_text_offset_of(text, position, unit, &back));
        CHECK_EQUAL(back, min_size(at, end));
    }
}

static void compare_lines(const dynsa_text *text, struct bytes bytes, size_t offset) {
    size_t lines = 0;
    for (size_t start = 0, next = 0; start <= bytes.length; start = next, lines++) {
        size_t end = start;
        while (end < bytes.length && bytes.data[end] != '\n' && bytes.data[end] != '\r')
            end++;
        next = end < bytes.length ? naive_cluster_end(bytes, end) : end + 1;
        if (offset < start || offset >= next)
            continue;
        size_t found[3];
        CHECK_OK(dynsa_text_line_of(text, offset, &found[0]));
        CHECK_OK(dynsa_text_line_at(text, lines, &found[1], &found[2]));
        CHECK(found[0] == lines && found[1] == start && found[2] == end - start);
        compare_columns(text, bytes, lines, start, end, offset);
    }
    CHECK_EQUAL(dynsa_text_line_count(text), lines);
}

/* Converts an offset to units, and each unit of the character that holds it back. */
static void compare_units(const dynsa_text *text, struct bytes bytes, size_t offset,
                          dynsa_unit unit) {
    size_t units = 0;
    size_t found = 0;
    for (size_t at = 0, length = 0; at < bytes.length; at += length) {
        const size_t own =
            naive_decode(bytes, at, &length) > 0xFFFF && unit == DYNSA_UNIT_UTF16 ? 2 : 1;
        if (offset - at < length) {
            CHECK_OK(dynsa_text_to_units(text, offset, unit, &found));
            CHECK_EQUAL(found, units);
            for (size_t i = 0; i < own; i++) {
                CHECK_OK(dynsa_text_from_units(text, units + i, unit, &found));
                CHECK_EQUAL(found, at);
            }
        }
        units += own;
    }
    CHECK_OK(dynsa_text_to_units(text, bytes.length, unit, &found));
    CHECK_EQUAL(found, units);
    CHECK_OK(dynsa_text_from_units(text, units, unit, &found));
    CHECK_EQUAL(found, bytes.length);
    CHECK_EQUAL(dynsa_text_to_units(text, bytes.length + 1, unit, &found), DYNSA_ERROR_RANGE);
    CHECK_EQUAL(dynsa_text_from_units(text, units + 1, unit, &found), DYNSA_ERROR_RANGE);
}

void compare_position(const dynsa_text *text, struct bytes bytes, size_t offset) {
    say("position %zu", offset);
    compare_lines(text, bytes, offset);
    compare_units(text, bytes, offset, DYNSA_UNIT_CODE_POINT);
    compare_units(text, bytes, offset, DYNSA_UNIT_UTF16);
    size_t before = 0;
    size_t after = 0;
    for (; after <= offset && after < bytes.length; after = naive_cluster_end(bytes, after))
        before = after < offset ? after : before;
    size_t found = 0;
    CHECK_EQUAL(dynsa_text_previous_cluster(text, offset, &found),
                offset ? DYNSA_OK : DYNSA_NOT_FOUND);
    CHECK_EQUAL(found, before);
    CHECK_EQUAL(dynsa_text_next_cluster(text, offset, &found),
                offset < bytes.length ? DYNSA_OK : DYNSA_NOT_FOUND);
    CHECK(offset == bytes.length || found == after);
}

/* Outside the changes, the two versions are the same. */
static void compare_changes(const dynsa_text *text, const struct history_model *model, size_t from,
                            size_t to) {
    const struct bytes old = model->versions[from].text;
    const struct bytes new = model->versions[to].text;
    const bool gone = model->versions[from].gone || model->versions[to].gone;
    dynsa_change *changes = take(old.length + 2, sizeof *changes);
    size_t total = 0;
    if (!REFUSED(dynsa_text_changes(text, from, to, changes, old.length + 1, &total),
                 gone ? DYNSA_NOT_FOUND : DYNSA_OK) &&
        !gone) {
        changes[total] = (dynsa_change){old.length, 0, new.length, 0};
        for (size_t i = 0, old_at = 0, new_at = 0; i <= total; i++) {
            const size_t kept = changes[i].old_offset - old_at;
            CHECK(kept <= old.length && kept == changes[i].new_offset - new_at);
            CHECK(memcmp(old.data + old_at, new.data + new_at, kept) == 0);
            old_at += kept + changes[i].old_length;
            new_at += kept + changes[i].new_length;
        }
        CHECK(from != to || !total);
    }
    free(changes);
}

void compare_versions(struct script *script, const dynsa_text *text,
                      const struct history_model *model) {
    const size_t version = choose(script, model->count);
    const struct copy *copy = &model->versions[version];
    uint8_t *bytes = take(copy->text.length, 1);
    say("read version %zu", version);
    dynsa_version_info info;
    size_t found = 0;
    if (!REFUSED(dynsa_text_read_version(text, version, 0, copy->text.length, bytes),
                 copy->gone ? DYNSA_NOT_FOUND : DYNSA_OK) &&
        !copy->gone) {
        CHECK_OK(dynsa_text_versions(text, version, &info, 1, &found));
        CHECK(memcmp(bytes, copy->text.data, copy->text.length) == 0);
        CHECK(found && info.version == version && info.parent == copy->parent);
        CHECK(info.length == copy->text.length && info.time > 0);
    }
    compare_changes(text, model, version, choose(script, model->count));
    free(bytes);
}
