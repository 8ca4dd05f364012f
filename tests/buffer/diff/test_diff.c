/* Which edits dynsa_text_update makes, and how much work it takes. */
#include "suite.h"

#include "buffer/diff/diff.h"
#include "text/text.h"

static dynsa_text *updated(struct bytes old, struct bytes new) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(NULL, old.data, old.length, &text));
    assert_ok(dynsa_text_update(text, 0, old.length, new.data, new.length));
    const struct bytes result = contents_of(text);
    assert_true(result.length == new.length &&memcmp(result.data, new.data, new.length) == 0);
    free(result.data);
    return text;
}

static struct bytes bytes_of(const char *string) {
    return (struct bytes){copy_of(string, strlen(string)), strlen(string)};
}

/* The edits are written as [old>new] in the text. */
static void assert_edits(const char *old, const char *new, const char *expected) {
    const struct bytes sides[] = {bytes_of(old), bytes_of(new)};
    dynsa_text *text = updated(sides[0], sides[1]);
    char shown[256] = "";
    size_t at = 0;
    for (size_t i = 0; i < text->uncommitted.count; i++) {
        const dynsa_change change = changes_at(change_set_list(&text->uncommitted), i);
        (void)sprintf(shown + strlen(shown), "%.*s[%.*s>%.*s]", (int)(change.old_offset - at),
                      old + at, (int)change.old_length, old + change.old_offset,
                      (int)change.new_length, new + change.new_offset);
        at = change.old_offset + change.old_length;
    }
    (void)sprintf(shown + strlen(shown), "%s", old + at);
    assert_string_equal(shown, expected);
    assert_int_equal(text->edited, strcmp(old, new) != 0);
    dynsa_text_free(text);
    free(sides[0].data);
    free(sides[1].data);
}

TEST(edits_are_whole_words_and_lines_as_a_person_would_make_them) {
    assert_edits("same", "same", "same");
    assert_edits("", "new", "[>new]");
    assert_edits("the quick theory", "theory", "[the quick >]theory");
    assert_edits("a cart here", "a cat here", "a [cart>cat] here");
    assert_edits("old\nkeep\nold\n", "new\nkeep\nnew\n", "[old>new]\nkeep\n[old>new]\n");
    assert_edits("f(1);\nf(2);\n", "f(2);\n", "[f(1);\n>]f(2);\n");
    assert_edits("a\n\tb;\n\tc;\nx", "a\n\tc;\ny", "a\n[\tb;\n>]\tc;\n[x>y]");
    assert_edits("\tif (a)\n\t\tb();\n", "  if (a)\n    b();\n",
                 "[\t>  ]if (a)\n[\t\t>    ]b();\n");
    assert_edits("one = foo(a) + two", "one = bar(b) + two", "one = [foo(a>bar(b]) + two");
    assert_edits("\u5317\u4EAC\u5E02", "\u5317\u4EAD\u5E02", "\u5317[\u4EAC>\u4EAD]\u5E02");
    assert_edits("x caf\u00E9 y", "x caf\u00E8 y", "x [caf\u00E9>caf\u00E8] y");
}

static size_t removed_by(const dynsa_text *text) {
    size_t removed = 0;
    for (size_t i = 0; i < text->uncommitted.count; i++)
        removed += changes_at(change_set_list(&text->uncommitted), i).old_length;
    return removed;
}

static struct bytes random_characters(uint64_t *state, size_t count) {
    static const char *const CHARACTERS[] = {
        "a", "\u00E9", "\u00E8", "\u0169", "\u4EAC", "\u5EAC", "\U0001F600", "\U0001F601", " "};
    const size_t kinds = COUNT_OF(CHARACTERS) - random_below(state, 7);
    struct bytes bytes = {take(count, 4), 0};
    while (count--)
        for (const char *at = CHARACTERS[random_below(state, kinds)]; *at; at++)
            bytes.data[bytes.length++] = (uint8_t)*at;
    return bytes;
}

static size_t character_start(struct bytes bytes, size_t at) {
    while ((bytes.data[at] & 0xC0) == 0x80)
        at--;
    return at;
}

TEST(no_edit_cuts_a_character) {
    uint64_t state = suite_seed();
    for (size_t round = 0; round < 600; round++) {
        const struct bytes old =
            random_characters(&state, 1 + random_below(&state, round % 9 ? 99 : 9999));
        struct bytes new = {copy_of(old.data, old.length), old.length};
        for (size_t left = random_below(&state, 6); left--;) {
            const struct bytes added =
                random_characters(&state, random_below(&state, round % 18 ? 3 : 4000));
            const size_t to = character_start(new, random_below(&state, new.length + 1));
            const size_t from = character_start(new, minus(to, random_below(&state, 9)));
            new.data = splice(new.data, 1, new.length, from, to - from, added.data, added.length);
            new.length += added.length - (to - from);
            free(added.data);
        }
        dynsa_text *text = updated(old, new);
        for (size_t i = 0; i < 4 * text->uncommitted.count; i++) {
            const dynsa_match range =
                change_side(changes_at(change_set_list(&text->uncommitted), i / 4),
                            i % 2 ? NEW_SIDE : OLD_SIDE);
            const size_t at = range.offset + (i % 4 < 2 ? 0 : range.length);
            assert_int_equal(character_start(i % 2 ? new : old, at), at);
        }
        dynsa_text_free(text);
        free(old.data);
        free(new.data);
    }
}

TEST(the_footing_is_found_again_after_changes_of_any_size_and_density) {
    const struct bytes old = random_words(2000000, suite_seed());
    for (size_t gone = 10; gone <= 1000000; gone *= 10) {
        struct bytes new = {
            splice(copy_of(old.data, old.length), 1, old.length, 5000, gone, NULL, 0),
            old.length - gone};
        size_t changed = 0;
        for (size_t at = 100; at < new.length; at += gone < 10000 ? 50 : 500, changed++)
            new.data[at] = '#';
        dynsa_text *text = updated(old, new);
        assert_in_range(removed_by(text), gone, gone + 8 * changed);
        dynsa_text_free(text);
        free(new.data);
    }
    free(old.data);
}

static struct bytes hostile(size_t kind, size_t length, uint64_t seed) {
    const struct bytes bytes =
        kind == 0 ? repeated("a line\n", length / 7) : random_words(length, kind == 1 ? seed : 1);
    for (size_t at = seed * 11; at + 64 < bytes.length; at += kind == 0 ? 90 + seed : 40) {
        const size_t other = random_below(&seed, bytes.length - 64) / 40 * 40;
        if (kind == 0)
            bytes.data[at] = '#';
        for (size_t i = 0; kind >= 2 && i < 40; i++) { /* a shuffle, as lines or as one huge line */
            const uint8_t byte = bytes.data[at + i];
            bytes.data[at + i] =
                kind == 3 && bytes.data[other + i] < 'a' ? '_' : bytes.data[other + i];
            bytes.data[other + i] = kind == 3 && byte < 'a' ? '_' : byte;
        }
    }
    return bytes;
}

TEST(work_is_linear_on_equal_lines_on_nothing_in_common_and_on_shuffles) {
    enum { LENGTH = 1000000 };
    for (size_t kind = 0; kind < 4; kind++) {
        const struct bytes old = hostile(kind, LENGTH, 0);
        const struct bytes new = hostile(kind, LENGTH, 2);
        steps.diffed = 0;
        dynsa_text_free(updated(old, new));
        assert_in_range(steps.diffed, 1, 3 * LENGTH);
        free(old.data);
        free(new.data);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edits_are_whole_words_and_lines_as_a_person_would_make_them),
        cmocka_unit_test(no_edit_cuts_a_character),
        cmocka_unit_test(the_footing_is_found_again_after_changes_of_any_size_and_density),
        cmocka_unit_test(work_is_linear_on_equal_lines_on_nothing_in_common_and_on_shuffles),
    };
    return RUN_TESTS(tests);
}
