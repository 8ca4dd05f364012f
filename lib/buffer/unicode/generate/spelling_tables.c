/* Prints spelling_tables.h, which lists for each root (see unicode.h and loose.h) its family: the
 * code points that have that root. utf8proc has no such inverse. The build runs this program, so
 * that the tables come from the same Unicode data as all else.
 *
 * The library may run with another utf8proc. Unicode never changes the root of a code point that is
 * assigned, so the tables serve for all earlier versions. For later ones, they also get the
 * additions that are listed here. */
#include "buffer/unicode/loose.h"
#include "buffer/unicode/unicode.h"

#include <stdio.h>
#include <stdlib.h>

enum { CODE_POINTS = 0x110000, FIRST_SYLLABLE = 0xAC00, LAST_SYLLABLE = 0xD7A3 };

static int compare(const void *left, const void *right) {
    const uint64_t a = *(const uint64_t *)left;
    const uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* Each relation includes those before it. */
enum relation { BY_CASE, BY_BASE, BY_LOOSE_FORM };

static uint32_t root_of(enum relation relation, uint32_t code) {
    return relation == BY_CASE   ? unicode_case_root(code)
           : relation == BY_BASE ? unicode_base_root(code)
                                 : loose_root(code);
}

/* The code points that joined a family after the first of these versions, up to the second. */
enum { BEFORE_ADDITIONS = 1500, WITH_ADDITIONS = 1700 };

static const struct addition {
    enum relation relation;
    uint32_t first, last;
    uint32_t relative; /* what the first one folds to, or its decomposition begins with */
    uint32_t step;     /* from each relative to the next */
} ADDITIONS[] = {
    {BY_CASE, 0x1C89, 0x1C89, 0x1C8A, 0},      {BY_CASE, 0xA7CB, 0xA7CB, 0x264, 0},
    {BY_CASE, 0xA7CC, 0xA7CC, 0xA7CD, 0},      {BY_CASE, 0xA7CE, 0xA7CE, 0xA7CF, 0},
    {BY_CASE, 0xA7D2, 0xA7D2, 0xA7D3, 0},      {BY_CASE, 0xA7D4, 0xA7D4, 0xA7D5, 0},
    {BY_CASE, 0xA7DA, 0xA7DA, 0xA7DB, 0},      {BY_CASE, 0xA7DC, 0xA7DC, 0x19B, 0},
    {BY_CASE, 0x10D50, 0x10D65, 0x10D70, 1},   {BY_CASE, 0x16EA0, 0x16EB8, 0x16EBB, 1},
    {BY_BASE, 0x105C9, 0x105C9, 0x105D2, 0},   {BY_BASE, 0x105E4, 0x105E4, 0x105DA, 0},
    {BY_BASE, 0x11383, 0x11383, 0x11382, 0},   {BY_BASE, 0x11385, 0x11385, 0x11384, 0},
    {BY_BASE, 0x1138E, 0x1138E, 0x1138B, 0},   {BY_BASE, 0x11391, 0x11391, 0x11390, 0},
    {BY_BASE, 0x113C5, 0x113C5, 0x113C2, 0},   {BY_BASE, 0x113C7, 0x113C8, 0x113C2, 0},
    {BY_BASE, 0x16121, 0x16123, 0x1611E, 0},   {BY_BASE, 0x16124, 0x16124, 0x16129, 0},
    {BY_BASE, 0x16125, 0x16128, 0x1611E, 0},   {BY_BASE, 0x16D68, 0x16D68, 0x16D67, 0},
    {BY_BASE, 0x16D69, 0x16D6A, 0x16D63, 0},   {BY_LOOSE_FORM, 0xA7F1, 0xA7F1, 'S', 0},
    {BY_LOOSE_FORM, 0x1CCD6, 0x1CCEF, 'A', 1}, {BY_LOOSE_FORM, 0x1CCF0, 0x1CCF9, '0', 1},
};

static uint32_t latest_root(enum relation relation, uint32_t code) {
    for (size_t i = 0; i < sizeof ADDITIONS / sizeof *ADDITIONS; i++) {
        const struct addition *added = &ADDITIONS[i];
        if (added->relation <= relation && code >= added->first && code <= added->last)
            return root_of(relation, added->relative + (code - added->first) * added->step);
    }
    return root_of(relation, code);
}

/* Lists pairs of a root and a member of its family, sorted. Families of one are left out, and so
 * are Hangul syllables, which are computed. */
static size_t list_families(enum relation relation, uint64_t *pairs) {
    size_t count = 0;
    for (uint32_t code = 0; code < CODE_POINTS; code++) {
        const uint64_t root = latest_root(relation, code);
        if (root == code || (code >= FIRST_SYLLABLE && code <= LAST_SYLLABLE))
            continue;
        pairs[count++] = root << 32 | code;
        pairs[count++] = root << 32 | root;
    }
    qsort(pairs, count, sizeof *pairs, compare);
    return count;
}

/* Returns the size of the largest family. */
static size_t print_table(const char *name, enum relation relation, uint64_t *pairs) {
    const size_t count = list_families(relation, pairs);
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

/* The planes after the first two are set aside for ideographs, tags and private use, which join no
 * families. */
static void print_unassigned(void) {
    enum { END = 0x20000 };
    printf("static const struct code_range UNASSIGNED[] = {\n");
    for (uint32_t code = 0, first = 0; code <= END; code++) {
        if (code < END && !unicode_is_assigned(code))
            continue;
        if (first < code)
            printf("    {0x%X, 0x%X},\n", (unsigned)first, (unsigned)code - 1);
        first = code + 1;
    }
    printf("};\n");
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
    const unsigned long version = unicode_version();
    printf("#define TABLES_UNICODE_VERSION %lu\n",
           version >= BEFORE_ADDITIONS && version < WITH_ADDITIONS ? WITH_ADDITIONS : version);
    const size_t by_case = print_table("FAMILIES_BY_CASE", BY_CASE, pairs);
    const size_t by_base = print_table("FAMILIES_BY_BASE", BY_BASE, pairs);
    const size_t by_loose_form = print_table("FAMILIES_BY_LOOSE_FORM", BY_LOOSE_FORM, pairs);
    const size_t larger = by_case > by_base ? by_case : by_base;
    print_ignorable();
    print_unassigned();
    printf("#define LARGEST_FAMILY %zu\n", larger > by_loose_form ? larger : by_loose_form);
    return fflush(stdout) != 0 || ferror(stdout);
}
