/* The catalog never hides a passage, and spares a search the histories that have none. */
#include "store/hosts.h"

#include "base/steps.h"
#include "buffer/unicode/unicode.h"
#include "pattern/grams/grams.h"
#include "store/catalog/signature.h"

static size_t fold_all(const uint32_t *codes, size_t count, uint32_t *out) {
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        const struct loose_form form = gram_fold(codes[i]);
        memcpy(out + length, form.codes, form.count * sizeof *out);
        length += form.count;
    }
    return length;
}

static void assert_folds_alike(uint32_t code, const uint32_t *codes, size_t count) {
    uint32_t own[LONGEST_LOOSE_FORM];
    uint32_t other[LONGEST_LOOSE_FORM * LONGEST_LOOSE_FORM];
    const size_t length = fold_all(&code, 1, own);
    if (length != fold_all(codes, count, other) || memcmp(own, other, length * sizeof *own) != 0)
        fail_msg("U+%04X folds in two ways", (unsigned)code);
}

TEST(what_any_flag_makes_equal_is_folded_alike) {
    for (uint32_t code = 0; code < 0x30000; code++) {
        const struct expansion decomposed = unicode_decompose(code);
        const struct expansion folded = unicode_fold_fully(code);
        const struct loose_form loose = loose_form_of(code);
        assert_folds_alike(code, decomposed.codes, decomposed.count);
        assert_folds_alike(code, folded.codes, folded.count);
        assert_folds_alike(code, loose.codes, loose.count);
        assert_folds_alike(code, (uint32_t[]){unicode_fold_simply(code)}, 1);
    }
}

enum { FILES = 12 };

static const char *const PARTS[] = {
    "ab", "Cd",  "\xC3\xA9", "e\xCC\x81",    "\xC3\x9F",     "ss", "\xE2\x84\xAA", "k",   " ",
    "\n", "xyz", "\xFF",     "\xE6\x97\xA5", "\xEF\xAC\x81", "fi", "_1",           "\r\n"};

static void add_parts(char *out, size_t count, uint64_t *state) {
    for (out += strlen(out); count--; out += strlen(out)) {
        const char *part = PARTS[random_below(state, COUNT_OF(PARTS))];
        memcpy(out, part, strlen(part) + 1);
    }
}

static const char *name_of(size_t file) {
    static char name[8];
    (void)snprintf(name, sizeof name, "f%02u", (unsigned)file % 100);
    return name;
}

static void change_at_random(size_t file, uint64_t *state, bool is_outside) {
    char bytes[512] = "";
    add_parts(bytes, 10 + random_below(state, 60), state);
    if (is_outside)
        write_file(name_of(file), bytes, strlen(bytes));
    else
        rewrite_file(name_of(file), bytes);
}

/* The count of each history by itself, which asks no catalog. */
static size_t count_in_each(const dynsa_query *query) {
    size_t total = 0;
    for (size_t file = 0; file < FILES; file++) {
        struct host host = {.store = store_with_cap(0)};
        dynsa_past_match found[256];
        size_t count = 0;
        assert_ok(
            dynsa_store_open(host.store, name_of(file),
                             &(dynsa_document_options){.reads_file = true, .is_read_only = true},
                             &host.text, &host.document));
        assert_ok(dynsa_text_find_passages(host.text, query, NULL, found, COUNT_OF(found), &count));
        total += count;
        (void)dynsa_document_close(host.document, true);
        dynsa_text_free(host.text);
        dynsa_store_free(host.store);
    }
    return total;
}

static size_t count_in_store(const dynsa_query *query) {
    dynsa_store *store = store_with_cap(0);
    dynsa_store_search *search = NULL;
    dynsa_lost_passage lost;
    size_t count = 0;
    assert_ok(dynsa_store_search_new(store, &query, 1, NULL, &search));
    for (int64_t last = INT64_MAX;
         dynsa_store_search_next(search, DYNSA_UNTIL_DONE, &lost) == DYNSA_OK; count++) {
        assert_true(lost.time <= last);
        last = lost.time;
    }
    dynsa_store_search_free(search);
    dynsa_store_free(store);
    return count;
}

static dynsa_query *random_query(uint64_t *state) {
    static const unsigned FLAGS[] = {0,
                                     DYNSA_IGNORE_CASE,
                                     DYNSA_FULL_FOLD | DYNSA_NORMALIZE,
                                     DYNSA_IGNORE_ACCENTS,
                                     DYNSA_LOOSE | DYNSA_IGNORE_CASE,
                                     DYNSA_ANY_NEWLINE};
    char pattern[128] = "";
    dynsa_query *query = NULL;
    add_parts(pattern, 2 + random_below(state, 2), state);
    if (!random_below(state, 3)) {
        const char *joint = random_below(state, 2) ? "|" : ".?";
        memcpy(pattern + strlen(pattern), joint, strlen(joint) + 1);
        add_parts(pattern, 2, state);
        if (dynsa_query_new_regex(NULL, pattern, strlen(pattern), DYNSA_IGNORE_CASE, NULL,
                                  &query) == DYNSA_OK)
            return query;
    }
    if (!random_below(state, 4)) {
        add_parts(pattern, 3, state);
        return query_of(pattern, DYNSA_TYPOS | DYNSA_IGNORE_CASE);
    }
    return query_of(pattern, FLAGS[random_below(state, COUNT_OF(FLAGS))]);
}

TEST(a_search_of_the_store_finds_what_each_history_has) {
    uint64_t state = suite_seed();
    size_t found = 0;
    for (size_t i = 0; i < (size_t)3 * FILES; i++)
        change_at_random(i % FILES, &state, false);
    for (size_t round = 0; round < suite_rounds(800); round++) {
        if (!random_below(&state, 5))
            change_at_random(random_below(&state, FILES), &state, !random_below(&state, 3));
        if (!random_below(&state, 40) && store_files_named(".catalog"))
            patch_file(store_file_found(), random_below(&state, size_of(store_file_found())), "?",
                       1);
        dynsa_query *query = random_query(&state);
        const size_t count = count_in_each(query);
        assert_int_equal(count_in_store(query), count);
        found += count > 0;
        dynsa_query_free(query);
    }
    assert_true(found > suite_rounds(800) / 5);
}

TEST(a_search_reads_only_the_histories_that_may_have_the_word) {
    for (size_t file = 0; file < 40; file++) {
        char bytes[64];
        write_file(name_of(file), bytes,
                   (size_t)snprintf(bytes, sizeof bytes, "lost_%c%cword\n-\n", 'a' + (int)file % 26,
                                    'k' + (int)file / 26));
        rewrite_file(name_of(file), "-\n");
    }
    assert_string_equal(lost_with("lost_ckword"), "f02:lost_ckword\n");
    assert_true(store_files_named(".catalog") == 1 && !store_files_named(".changed"));
    steps = (struct steps){0};
    assert_string_equal(lost_with("lost_dlword"), "f29:lost_dlword\n");
    assert_int_equal(steps.passages, 1);
    assert_int_equal(store_files_named(".catalog"), 1);
    assert_false(file_has(store_file_found(), "lost_dlword"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(what_any_flag_makes_equal_is_folded_alike),
        IN_FOLDER(a_search_of_the_store_finds_what_each_history_has),
        IN_FOLDER(a_search_reads_only_the_histories_that_may_have_the_word),
    };
    return RUN_TESTS(tests);
}
