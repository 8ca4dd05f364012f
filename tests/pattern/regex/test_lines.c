/* Regular expressions with the lines of grep, and scans of plain bytes. */
#include "suite.h"

#include "model/oracle.h"
#include "model/random_text.h"

static bool note_match(void *context, dynsa_match match) {
    struct matches *all = context;
    all->at[all->count++] = match;
    return true;
}

static size_t compared;

static bool contains(struct bytes pattern, const char *part) {
    for (size_t at = 0; at + strlen(part) <= pattern.length; at++)
        if (memcmp(pattern.data + at, part, strlen(part)) == 0)
            return true;
    return false;
}

static void compare_by_line(struct bytes text, struct bytes pattern, const dynsa_query *query) {
    struct matches all = {take(2 * text.length + 2, sizeof *all.at), 0, false};
    all.unknown = dynsa_query_scan(query, text.data, text.length, note_match, &all) != DYNSA_OK;
    size_t next = 0;
    for (size_t start = 0, end = 0; start < text.length && !all.unknown; start = end + 1) {
        for (end = start; end < text.length && text.data[end] != '\n';)
            end++;
        const struct matches own =
            oracle_matches((struct bytes){text.data + start, end - start}, pattern, ONLY_LF);
        all.unknown = own.unknown;
        for (size_t i = 0; i < own.count && !own.unknown; i++, next++, compared++)
            CHECK(next < all.count && all.at[next].offset == start + own.at[i].offset &&
                  all.at[next].length == own.at[i].length);
        CHECK(own.unknown || next == all.count || all.at[next].offset > end);
        free(own.at);
    }
    free(all.at);
}

static void play_lines(struct script *script) {
    while (script->left) {
        const struct bytes text = choose_text(script, choose(script, PALETTES), 200);
        const struct bytes pattern = choose_regex(script, text);
        bool valid = true;
        for (size_t at = 0, length = 0; at < text.length; at += length)
            valid &= naive_decode(text, at, &length) >= 0;
        dynsa_query *query = NULL;
        say_bytes("text", text.data, text.length);
        say_bytes("pattern", pattern.data, pattern.length);
        if (valid && !contains(pattern, "(?^") && !contains(pattern, "-m") &&
            dynsa_query_new_line_regex(NULL, pattern.data, pattern.length, 0, DYNSA_LINES_APART,
                                       NULL, &query) == DYNSA_OK)
            compare_by_line(text, pattern, query);
        dynsa_query_free(query);
        free(pattern.data);
        free(text.data);
    }
}

TEST(lines_apart_have_the_matches_of_each_line_alone) {
    play_random(play_lines, 150);
    assert_true(compared > 1000);
}

TEST(a_line_break_is_refused_where_lines_are_apart) {
    dynsa_pattern_error error;
    dynsa_query *query = NULL;
    assert_int_equal(
        dynsa_query_new_line_regex(NULL, "a\\nb", 4, 0, DYNSA_LINES_APART, &error, &query),
        DYNSA_ERROR_PATTERN);
    assert_int_equal(error.offset, 1);
    assert_int_equal(dynsa_query_new_line_regex(NULL, "a", 1, 0, (dynsa_lines)0, &error, &query),
                     DYNSA_ERROR_ARGUMENT);
}

static void play_scans(struct script *script) {
    while (script->left) {
        const size_t palette = choose(script, PALETTES);
        const struct bytes text = choose_text(script, palette, 2000);
        const struct bytes pattern = choose_excerpt(script, palette, text, 8);
        const unsigned flags = (unsigned)choose(script, ALL_FLAGS + 1);
        const struct matches right = naive_matches(text, pattern, flags);
        struct matches all = {take(text.length, sizeof *all.at), 0, false};
        dynsa_query *query = NULL;
        CHECK_OK(dynsa_query_new(NULL, pattern.data, pattern.length, flags, &query));
        CHECK_OK(dynsa_query_scan(query, text.data, text.length, note_match, &all));
        CHECK_EQUAL(all.count, right.count);
        CHECK(!all.count || memcmp(all.at, right.at, all.count * sizeof *all.at) == 0);
        dynsa_query_free(query);
        free(all.at);
        free(right.at);
        free(pattern.data);
        free(text.data);
    }
}

TEST(plain_bytes_have_the_matches_of_a_text) {
    play_random(play_scans, 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_apart_have_the_matches_of_each_line_alone),
        cmocka_unit_test(a_line_break_is_refused_where_lines_are_apart),
        cmocka_unit_test(plain_bytes_have_the_matches_of_a_text),
    };
    return RUN_TESTS(tests);
}
