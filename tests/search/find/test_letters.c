/* The first letters of a search: the histograms of a sparse index answer, and scans take batches.
 */
#include "folder.h"

#include "text/text.h"

enum { LENGTH = 4000000 };

static const char *const WORDS[] = {"struct ",
                                    "Struct ",
                                    "STRUCTURE\n",
                                    "status ",
                                    "str",
                                    "kiss ",
                                    "\u212Ai\u017Fs ",
                                    "0x000 ",
                                    "\u041F\u0440\u0438\u0432\u0435\u0442 ",
                                    "\u043F\u0440\u0438\u0432\u0435\u0442\u044B ",
                                    "\u6771\u4EAC"};

/* With `odd`, some words have the Kelvin sign and the long s. */
static struct bytes sample(bool odd) {
    const struct bytes bytes = {take(LENGTH + 32, 1), LENGTH};
    uint64_t state = suite_seed();
    for (size_t at = 0; at < LENGTH; at += strlen((const char *)bytes.data + at)) {
        const char *word = WORDS[random_below(&state, COUNT_OF(WORDS))];
        if (odd || word[0] != "\u212A"[0])
            memcpy(bytes.data + at, word, strlen(word) + 1);
    }
    return bytes;
}

/* Compares a count with the model's, and leaves its steps. */
static void assert_count(const dynsa_text *text, struct bytes bytes, const char *pattern,
                         unsigned flags) {
    const struct bytes own = {copy_of(pattern, strlen(pattern)), strlen(pattern)};
    const struct matches expected = naive_matches(bytes, own, flags);
    steps = (struct steps){0};
    assert_int_equal(count_of(text, pattern, flags), expected.count);
    free(expected.at);
    free(own.data);
}

static void assert_histograms_answer(const dynsa_text *text, struct bytes bytes) {
    static const char *const PATTERNS[] = {
        "s", "ki", "str", "Stru", "\u043F", "\u043F\u0440\u0438", "\u6771"};
    for (size_t i = 0; i < COUNT_OF(PATTERNS); i++) {
        assert_count(text, bytes, PATTERNS[i], i % 2 ? DYNSA_IGNORE_CASE : 0);
        assert_true(steps.histograms > 0 && steps.scanned < 5000 && steps.checked < LENGTH / 20);
    }
}

static dynsa_text *sparse_text(struct bytes bytes, size_t stride) {
    return indexed_with((dynsa_options){.index_stride = stride}, bytes);
}

static const struct segment *largest_segment(const dynsa_text *text) {
    return segment_in_list(text->index.segments.write_buffer.link.next);
}

TEST(histograms_count_short_patterns_after_edits_and_after_opening) {
    struct bytes bytes = sample(true);
    dynsa_text *text = sparse_text(bytes, 4);
    assert_histograms_answer(text, bytes);
    edit_and_commit(text, 1001, 500, "str\u043F");
    bytes.data = splice(bytes.data, 1, bytes.length, 1001, 500, "str\u043F", 5);
    bytes.length -= 495;
    catch_up(text);
    assert_ok(dynsa_text_save(text, "saved"));
    dynsa_text_free(text);
    text = opened_text("saved");
    assert_non_null(largest_segment(text)->histograms.checker);
    assert_histograms_answer(text, bytes);
    dynsa_text_free(text);
    free(bytes.data);
}

TEST(an_index_that_was_saved_without_histograms_gains_them) {
    const struct bytes bytes = sample(true);
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(&(dynsa_options){.size = sizeof(dynsa_options), .index_stride = 4},
                             bytes.data, LENGTH, &text));
    while (statistics_of(text).owed_bytes)
        assert_int_equal(dynsa_text_index(text, 0), DYNSA_PENDING);
    assert_ok(dynsa_text_save(text, "saved"));
    dynsa_text_free(text);
    text = opened_text("saved");
    assert_int_equal(largest_segment(text)->histograms.state, NO_HISTOGRAMS);
    steps = (struct steps){0};
    catch_up(text);
    assert_few_steps(sorted, 0);
    assert_histograms_answer(text, bytes);
    dynsa_text_free(text);
    free(bytes.data);
}

TEST(a_workspace_counts_by_histograms_too) {
    const struct bytes bytes = sample(false);
    dynsa_workspace *workspace = NULL;
    dynsa_query *query = query_of("st", 0);
    size_t counts[2] = {0, 1};
    assert_ok(dynsa_workspace_new(NULL, &workspace));
    for (char name[] = "a"; *name < 'a' + 10; ++*name)
        assert_ok(dynsa_workspace_put(
            workspace, name, bytes.data + (size_t)(*name - 'a') * (LENGTH / 10), LENGTH / 10));
    assert_ok(dynsa_workspace_count(workspace, query, &counts[0]));
    assert_ok(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    steps = (struct steps){0};
    assert_ok(dynsa_workspace_count(workspace, query, &counts[1]));
    assert_true(counts[0] == counts[1] && steps.histograms > 0 && steps.scanned < 5000);
    dynsa_query_free(query);
    dynsa_workspace_free(workspace);
    free(bytes.data);
}

TEST(random_bytes_get_no_histograms) {
    const struct bytes bytes = {take(LENGTH, 1), LENGTH};
    uint64_t state = suite_seed();
    for (size_t at = 0; at < LENGTH; at++)
        bytes.data[at] = (uint8_t)random_next(&state);
    dynsa_text *text = sparse_text(bytes, 4);
    assert_int_equal(largest_segment(text)->histograms.state, HISTOGRAMS_TOO_LARGE);
    assert_in_range(statistics_of(text).index_memory, LENGTH, LENGTH * 3 / 2);
    assert_count(text, bytes, "s", 0);
    dynsa_text_free(text);
    free(bytes.data);
}

TEST(a_scan_looks_at_no_single_match_unless_a_spelling_is_odd) {
    static const char *const PATTERNS[] = {
        "s", "KISS", "\u0440", "\u041F\u0420\u0418\u0412\u0415\u0422", "\u6771", "00"};
    for (size_t odd = 0; odd < 2; odd++) {
        struct bytes bytes = sample(odd);
        dynsa_text *text = NULL;
        bytes.length = 100000;
        assert_ok(dynsa_text_new(NULL, bytes.data, bytes.length, &text));
        for (size_t i = 0; i < 2 * COUNT_OF(PATTERNS); i++) {
            assert_count(text, bytes, PATTERNS[i / 2],
                         DYNSA_IGNORE_CASE | (i % 2 ? DYNSA_WHOLE_WORD : 0));
            assert_int_equal(steps.batched > bytes.length - 200, !odd || i / 2 > 1);
        }
        dynsa_text_free(text);
        free(bytes.data);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(histograms_count_short_patterns_after_edits_and_after_opening),
        IN_FOLDER(an_index_that_was_saved_without_histograms_gains_them),
        IN_FOLDER(a_workspace_counts_by_histograms_too),
        IN_FOLDER(random_bytes_get_no_histograms),
        IN_FOLDER(a_scan_looks_at_no_single_match_unless_a_spelling_is_odd),
    };
    return RUN_TESTS(tests);
}
