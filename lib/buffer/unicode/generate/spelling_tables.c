/* Prints spelling_tables.h, which lists for each root (see unicode.h and loose.h) its family: the
 * code points that have that root. utf8proc has no such inverse. The build runs this program, so
 * that the tables come from the same Unicode data as all else. */
#include "buffer/unicode/loose.h"
#include "buffer/unicode/unicode.h"

#include <stdio.h>
#include <stdlib.h>
#include <utf8proc.h>

enum { CODE_POINTS = 0x110000, FIRST_SYLLABLE = 0xAC00, LAST_SYLLABLE = 0xD7A3 };

static int compare(const void *left, const void *right) {
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* Lists pairs of a root and a member of its family, sorted. Families of one are left out, and so
 * are Hangul syllables, which are computed. */
static size_t list_families(uint32_t (*root_of)(uint32_t), uint64_t *pairs) {
    size_t count = 0;
    for (uint32_t code = 0; code < CODE_POINTS; code++) {
        const uint64_t root = root_of(code);
        if (root == code || (code >= FIRST_SYLLABLE && code <= LAST_SYLLABLE))
            continue;
        pairs[count++] = root << 32 | code;
        pairs[count++] = root << 32 | root;
    }
    qsort(pairs, count, sizeof *pairs, compare);
    return count;
}

/* Returns the size of the largest family. */
static size_t print_table(const char *name, uint32_t (*root_of)(uint32_t), uint64_t *pairs) {
    const size_t count = list_families(root_of, pairs);
    size_t largest = 0;
    printf("static const struct family_member %s[] = {\n", name);
    for (size_t i = 0, family = 0; i < count; i++) {
        if (i && pairs[i] == pairs[i - 1])
            continue;
        family = i && pairs[i] >> 32 == pairs[i - 1] >> 32 ? family + 1 : 1;
        largest = family > largest ? family : largest;
        printf("    {0x%X, 0x%X},\n", (unsigned)(pairs[i] >> 32),
               (unsigned)(pairs[i] & UINT32_MAX));
    }
    printf("};\n");
    return largest;
}

static void print_ignorable(void) {
    printf("static const uint32_t IGNORABLE[] = {\n");
    for (uint32_t code = 0; code < CODE_POINTS; code++)
        if (loose_is_ignorable(code))
            printf("    0x%X,\n", (unsigned)code);
    printf("};\n");
}

int main(void) {
    static uint64_t pairs[2 * CODE_POINTS];
    printf("/* Made by lib/buffer/unicode/generate/spelling_tables.c. */\n");
    printf("#define TABLES_UNICODE_VERSION \"%s\"\n", utf8proc_unicode_version());
    const size_t by_case = print_table("FAMILIES_BY_CASE", unicode_case_root, pairs);
    const size_t by_base = print_table("FAMILIES_BY_BASE", unicode_base_root, pairs);
    const size_t by_loose_form = print_table("FAMILIES_BY_LOOSE_FORM", loose_root, pairs);
    const size_t larger = by_case > by_base ? by_case : by_base;
    print_ignorable();
    printf("#define LARGEST_FAMILY %zu\n", larger > by_loose_form ? larger : by_loose_form);
    return fflush(stdout) != 0 || ferror(stdout);
}
