/* Every line of Unicode's own data files, from the folder that UNICODE_DATA names. */
#include "suite.h"

#include "pattern/query/query.h"

#include <utf8proc.h>

enum { CODE_POINTS = 0x110000, LONGEST = 256 };

/* Free the result. Data for another version than utf8proc's would prove nothing, so that skips. */
static char *read_data(const char *name) {
    const char *folder = getenv("UNICODE_DATA");
    char command[4096];
    (void)snprintf(command, sizeof command, "bzcat -f '%s'/%s*",
                   folder ? folder : "/usr/share/unicode", name);
    FILE *pipe = popen(command, "r"); /* NOLINT(cert-env33-c): the shell finds the file's ending */
    char *data = (char *)read_stream(pipe).data;
    assert_int_equal(pclose(pipe), 0);
    const char *version = strstr(data, utf8proc_unicode_version());
    if (!version || version > strchr(data, '\n')) {
        print_message("%s is not of Unicode %s\n", name, utf8proc_unicode_version());
        free(data);
        data = NULL;
        skip();
    }
    return data;
}

/* The next line that is no comment or heading, or null. */
static char *next_line(char **rest) {
    char *line = strsep(rest, "\n");
    while (line && strchr("#@", *line))
        line = strsep(rest, "\n");
    return line;
}

struct string_of_codes {
    char bytes[LONGEST];
    size_t length, count;
    int32_t first;
};

static void append(struct string_of_codes *string, int32_t code) {
    string->first = string->count++ ? string->first : code;
    string->length += (size_t)utf8proc_encode_char(code, (uint8_t *)string->bytes + string->length);
}

static struct string_of_codes parse_codes(char *field) {
    struct string_of_codes string = {.length = 0};
    for (char *end = NULL;; field = end) {
        const long code = strtol(field, &end, 16);
        if (end == field)
            return string;
        append(&string, (int32_t)code);
    }
}

/* Whether the pattern matches the whole text. The scan and the index must agree. */
static bool same(const struct string_of_codes *a, const struct string_of_codes *b, unsigned flags) {
    dynsa_text *text = indexed_text(a->bytes, a->length);
    dynsa_query *query = NULL;
    dynsa_match matches[2] = {{0, 0}, {0, 0}};
    assert_ok(dynsa_query_new(NULL, b->bytes, b->length, flags, &query));
    for (size_t i = 0, found = 0; i < 2; i++) {
        query->route = i ? BY_INDEX : BY_SCAN;
        assert_ok(dynsa_text_find(text, query, 0, DYNSA_END, &matches[i], 1, &found));
    }
    assert_memory_equal(&matches[0], &matches[1], sizeof *matches);
    dynsa_query_free(query);
    dynsa_text_free(text);
    return matches[0].length == a->length;
}

static void assert_same(const struct string_of_codes *a, const struct string_of_codes *b,
                        unsigned flags, bool expected) {
    if (same(a, b, flags) != expected || same(b, a, flags) != expected)
        fail_msg("U+%04X and U+%04X with flags %#x", (unsigned)a->first, (unsigned)b->first, flags);
}

TEST(case_folding_holds_and_nothing_else_folds) {
    static int32_t simple[CODE_POINTS];
    char *data = read_data("CaseFolding.txt");
    size_t lines = 0;
    for (char *rest = data, *line = NULL; (line = next_line(&rest)); lines++) {
        const struct string_of_codes from = parse_codes(strsep(&line, ";"));
        const char status = strsep(&line, ";")[1];
        const struct string_of_codes to = parse_codes(strsep(&line, ";"));
        assert_same(&from, &to, DYNSA_IGNORE_CASE, status == 'C' || status == 'S');
        assert_same(&from, &to, DYNSA_FULL_FOLD, status != 'T');
        if (status == 'C' || status == 'S')
            simple[from.first] = to.first;
    }
    assert_true(lines > 1400);
    for (int32_t code = 0x80; code < CODE_POINTS; code += code == 0xD7FF ? 0x801 : 1) {
        struct string_of_codes own = {.length = 0};
        uint32_t keys[4];
        struct tokens list = {.token = keys, .capacity = COUNT_OF(keys)};
        append(&own, code);
        struct reader reader = reader_of_bytes((const uint8_t *)own.bytes, own.length);
        assert_int_equal(unit_read(DYNSA_IGNORE_CASE, &reader, 0, &list), own.length);
        assert_int_equal(keys[0], simple[code] ? simple[code] : code);
    }
    free(data);
}

TEST(canonical_equivalents_match_and_compatible_ones_do_not) {
    enum { SOURCE, NFC, NFD, NFKC, NFKD, FORMS };
    char *data = read_data("NormalizationTest.txt");
    size_t lines = 0;
    for (char *rest = data, *line = NULL; (line = next_line(&rest)); lines++) {
        struct string_of_codes forms[FORMS];
        for (size_t i = 0; i < FORMS; i++)
            forms[i] = parse_codes(strsep(&line, ";"));
        assert_same(&forms[SOURCE], &forms[NFC], DYNSA_NORMALIZE, true);
        assert_same(&forms[SOURCE], &forms[NFD], DYNSA_NORMALIZE, true);
        assert_same(&forms[NFKC], &forms[NFKD], DYNSA_NORMALIZE, true);
        assert_same(&forms[NFC], &forms[NFKD], DYNSA_NORMALIZE,
                    strcmp(forms[NFD].bytes, forms[NFKD].bytes) == 0);
        assert_same(&forms[SOURCE], &forms[NFD], DYNSA_IGNORE_ACCENTS | DYNSA_FULL_FOLD, true);
    }
    assert_true(lines > 18000);
    free(data);
}

static void assert_boundaries(const struct string_of_codes *string, const size_t *boundaries,
                              size_t count) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(NULL, string->bytes, string->length, &text));
    for (size_t i = 1, found = 0; i < count; i++) {
        for (size_t at = boundaries[i - 1]; at < boundaries[i]; at++) {
            assert_ok(dynsa_text_next_cluster(text, at, &found));
            assert_int_equal(found, boundaries[i]);
            assert_ok(dynsa_text_previous_cluster(text, at + 1, &found));
            assert_int_equal(found, boundaries[i - 1]);
        }
    }
    dynsa_text_free(text);
}

TEST(clusters_break_where_the_standard_says) {
    char *data = read_data("auxiliary/GraphemeBreakTest.txt");
    size_t lines = 0;
    for (char *rest = data, *line = NULL; (line = next_line(&rest)); lines++) {
        struct string_of_codes string = {.length = 0};
        size_t boundaries[LONGEST];
        size_t count = 0;
        for (char *word = strsep(&line, " \t"); *word != '#'; word = strsep(&line, " \t")) {
            if (strcmp(word, "÷") == 0)
                boundaries[count++] = string.length;
            else if (*word && strcmp(word, "×") != 0)
                append(&string, parse_codes(word).first);
        }
        assert_boundaries(&string, boundaries, count);
    }
    assert_true(lines > 600);
    free(data);
}

static bool other_layout;

/* The linker sends the library's calls here. Another version has other bits after the first fields.
 */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
typedef const utf8proc_property_t *property_function(utf8proc_int32_t);
property_function __real_utf8proc_get_property, __wrap_utf8proc_get_property;

const utf8proc_property_t *__wrap_utf8proc_get_property(utf8proc_int32_t code) {
    static utf8proc_property_t blanked;
    const utf8proc_property_t *real = __real_utf8proc_get_property(code);
    blanked.combining_class = real->combining_class;
    return other_layout ? &blanked : real;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

TEST(clusters_do_not_depend_on_the_layout_of_utf8procs_properties) {
    dynsa_text *text =
        text_of("\U0001F1E9\U0001F1EA\U0001F1EB\U0001F1F7\U0001F469\u200D\U0001F469");
    size_t starts[2] = {0, 0};
    other_layout = true;
    assert_ok(dynsa_text_previous_cluster(text, 16, &starts[0]));
    assert_ok(dynsa_text_previous_cluster(text, 27, &starts[1]));
    other_layout = false;
    assert_true(starts[0] == 8 && starts[1] == 16);
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(case_folding_holds_and_nothing_else_folds),
        cmocka_unit_test(canonical_equivalents_match_and_compatible_ones_do_not),
        cmocka_unit_test(clusters_break_where_the_standard_says),
        cmocka_unit_test(clusters_do_not_depend_on_the_layout_of_utf8procs_properties),
    };
    return RUN_TESTS(tests);
}
