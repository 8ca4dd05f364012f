/* The tables of spellings, against the utf8proc that is running and against an imagined later one.
 */
#include "suite.h"

#include "buffer/unicode/loose.h"
#include "buffer/unicode/unicode.h"
#include "pattern/query/spellings.h"

#include <utf8proc.h>

/* The later Unicode makes this code point a capital of q. */
enum { NEW_CAPITAL = 0x378 };
static bool later;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
const char *__real_utf8proc_unicode_version(void), *__wrap_utf8proc_unicode_version(void);
utf8proc_category_t __real_utf8proc_category(int32_t code), __wrap_utf8proc_category(int32_t code);
typedef utf8proc_ssize_t decomposer(int32_t, int32_t *, utf8proc_ssize_t, utf8proc_option_t, int *);
decomposer __real_utf8proc_decompose_char, __wrap_utf8proc_decompose_char;

const char *__wrap_utf8proc_unicode_version(void) {
    return later ? "99.0.0" : __real_utf8proc_unicode_version();
}

utf8proc_category_t __wrap_utf8proc_category(int32_t code) {
    return __real_utf8proc_category(later && code == NEW_CAPITAL ? 'Q' : code);
}

utf8proc_ssize_t __wrap_utf8proc_decompose_char(int32_t code, int32_t *out, utf8proc_ssize_t room,
                                                utf8proc_option_t options, int *state) {
    const bool folds = later && code == NEW_CAPITAL && options & UTF8PROC_CASEFOLD;
    return __real_utf8proc_decompose_char(folds ? 'Q' : code, out, room, options, state);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void assert_spells_itself(uint32_t code, unsigned flags) {
    char bytes[5] = "";
    (void)utf8_write(code, (uint8_t *)bytes);
    dynsa_query *query = query_of(bytes, flags);
    struct spelling spellings[MOST_SPELLINGS];
    size_t left = spellings_list(query, 0, spellings);
    while (left && memcmp(spellings[left - 1].bytes, bytes, 4) != 0)
        left--;
    if (!left || !query->spelled)
        fail_msg("U+%04X is not listed with flags %X", (unsigned)code, flags);
    dynsa_query_free(query);
}

TEST(each_member_of_a_family_is_listed) {
    size_t members = 0;
    print_message("Unicode %s\n", utf8proc_unicode_version());
    if (unicode_version() > spellings_version())
        skip();
    for (uint32_t code = 0x80; code < 0x110000; code++) {
        if (unicode_case_root(code) != code && ++members)
            assert_spells_itself(code, DYNSA_IGNORE_CASE);
        if (unicode_base_root(code) != code && !unicode_combining_class(unicode_base_root(code)))
            assert_spells_itself(code, DYNSA_IGNORE_CASE | DYNSA_NORMALIZE);
        if (loose_root(code) != code && !loose_is_ignorable(code) &&
            !unicode_combining_class(loose_root(code)))
            assert_spells_itself(code, DYNSA_IGNORE_CASE | DYNSA_LOOSE);
    }
    assert_true(members > 1400);
}

static size_t count_in_sample(const char *pattern) {
    const struct bytes words = random_words(300000, suite_seed());
    memcpy(words.data + 1000, "<\xCD\xB8uick Brown>", 14);
    dynsa_text *text = indexed_text(words.data, words.length);
    steps = (struct steps){0};
    const size_t count = count_of(text, pattern, DYNSA_IGNORE_CASE);
    dynsa_text_free(text);
    free(words.data);
    return count;
}

TEST(the_index_answers_whichever_unicode_is_running) {
    for (size_t i = 0; i < 2; i++) {
        later = i;
        assert_int_equal(count_in_sample("BROWN>"), 1);
        assert_true(steps.nodes > 0 && steps.scanned < 1000);
        assert_int_equal(count_in_sample("<quick"), later);
        assert_int_equal(steps.scanned >= 299000, later);
    }
    later = false;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_member_of_a_family_is_listed),
        cmocka_unit_test(the_index_answers_whichever_unicode_is_running),
    };
    return RUN_TESTS(tests);
}
