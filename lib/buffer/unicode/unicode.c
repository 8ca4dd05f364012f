#include "buffer/unicode/unicode.h"

#include <stdlib.h>
#include <utf8proc.h>

static bool is_code_point(uint32_t code) {
    return code < 0x110000;
}

static uint32_t fold_ascii(uint32_t code) {
    return code >= 'A' && code <= 'Z' ? code + ('a' - 'A') : code;
}

static struct expansion expand(uint32_t code, utf8proc_option_t option) {
    struct expansion result = {{code}, 1};
    if (code < 0x80 || !is_code_point(code))
        return result;
    utf8proc_int32_t codes[4];
    int unused = 0;
    const utf8proc_ssize_t count =
        utf8proc_decompose_char((utf8proc_int32_t)code, codes, 4, option, &unused);
    if (count < 1 || count > 4)
        return result;
    result.count = (uint32_t)count;
    for (uint32_t i = 0; i < result.count; i++)
        result.codes[i] = (uint32_t)codes[i];
    return result;
}

struct expansion unicode_decompose(uint32_t code) {
    return expand(code, UTF8PROC_DECOMPOSE);
}

struct expansion unicode_fold_fully(uint32_t code) {
    return expand(fold_ascii(code), UTF8PROC_CASEFOLD);
}

unsigned long unicode_version_number(const char *version) {
    char *rest = NULL;
    const unsigned long major = strtoul(version, &rest, 10);
    return 100 * major + (*rest ? strtoul(rest + 1, NULL, 10) : 0);
}

unsigned long unicode_version(void) {
    return unicode_version_number(utf8proc_unicode_version());
}

/* utf8proc has only full folding. Where that gives several code points, the simple folding is the
 * lower case if that too folds to several, as for capital sharp s, and otherwise there is none. */
uint32_t unicode_fold_simply(uint32_t code) {
    if (code < 0x80)
        return fold_ascii(code);
    const struct expansion full = unicode_fold_fully(code);
    if (full.count == 1)
        return full.codes[0];
    /* Since Unicode 15.1, three code points that have no other case fold to equivalent ones. */
    if ((code == 0x1FD3 || code == 0x1FE3 || code == 0xFB05) && unicode_version() >= 1501)
        return code == 0x1FD3 ? 0x390 : code == 0x1FE3 ? 0x3B0 : 0xFB06;
    const uint32_t lower = (uint32_t)utf8proc_tolower((utf8proc_int32_t)code);
    return unicode_fold_fully(lower).count > 1 ? lower : code;
}

/* utf8proc has no function for the combining class. It is the second field of the properties in
 * every version, before any bit field, so reading it is safe. */
_Static_assert(offsetof(utf8proc_property_t, combining_class) == 2, "its place is fixed");

unsigned unicode_combining_class(uint32_t code) {
    if (code < 0x300 || !is_code_point(code))
        return 0;
    return (unsigned)utf8proc_get_property((utf8proc_int32_t)code)->combining_class;
}

static bool has_category(uint32_t code, utf8proc_category_t first, utf8proc_category_t last) {
    const utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code);
    return category >= first && category <= last;
}

bool unicode_is_assigned(uint32_t code) {
    return utf8proc_category((utf8proc_int32_t)code) != UTF8PROC_CATEGORY_CN;
}

bool unicode_is_letter(uint32_t code) {
    return has_category(code, UTF8PROC_CATEGORY_LU, UTF8PROC_CATEGORY_LO);
}

bool unicode_is_mark(uint32_t code) {
    return has_category(code, UTF8PROC_CATEGORY_MN, UTF8PROC_CATEGORY_ME);
}

/* utf8proc numbers the categories L, M, N and Pc consecutively. */
bool unicode_is_word(uint32_t code) {
    return has_category(code, UTF8PROC_CATEGORY_LU, UTF8PROC_CATEGORY_PC);
}

uint32_t unicode_case_root(uint32_t code) {
    return code < 0x80         ? fold_ascii(code)
           : code == DOTLESS_I ? 'i'
                               : unicode_fold_fully(code).codes[0];
}

uint32_t unicode_base_root(uint32_t code) {
    return unicode_decompose(unicode_case_root(unicode_decompose(code).codes[0])).codes[0];
}
