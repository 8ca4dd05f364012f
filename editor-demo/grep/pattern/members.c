#include "grep/pattern/members.h"

#include "common/characters.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

/* No character past Unicode's first two planes has a case. */
enum { CASED_END = 0x20000, CAPITAL_DOTTED_I = 0x130, SMALL_DOTLESS_I = 0x131 };

dynsa_query *members_compile(const char *class, bool caseless) {
    dynsa_query *query = NULL;
    (void)dynsa_query_new_line_regex(NULL, class, strlen(class), caseless ? DYNSA_IGNORE_CASE : 0,
                                     DYNSA_LINES_JOINED, NULL, &query);
    return query;
}

static bool note_match(void *found, dynsa_match match) {
    (void)match;
    *(bool *)found = true;
    return false;
}

bool members_has(const dynsa_query *class, uint32_t code) {
    utf8proc_uint8_t bytes[4];
    const size_t length = (size_t)utf8proc_encode_char((utf8proc_int32_t)code, bytes);
    bool found = false;
    (void)dynsa_query_scan(class, bytes, length, note_match, &found);
    return found;
}

uint32_t members_fold(uint32_t code) {
    if (code >= CASED_END || code == CAPITAL_DOTTED_I || code == SMALL_DOTLESS_I)
        return code;
    return (uint32_t)utf8proc_tolower(utf8proc_toupper((utf8proc_int32_t)code));
}

/* For each folded code point: whether it has several cases, and whether the class has one. */
enum { HAS_CASES = 1, HAS_MEMBER = 2 };

void members_add_other_cases(const dynsa_query *class, struct buffer *out) {
    uint8_t *folded = calloc(CASED_END, 1);
    out->failed |= !folded;
    if (!folded)
        return;
    for (uint32_t code = 0; code < CASED_END; code++)
        if (members_fold(code) != code)
            folded[members_fold(code)] = HAS_CASES;
    for (uint32_t code = 0; code < CASED_END; code++)
        if (folded[members_fold(code)] && members_has(class, code))
            folded[members_fold(code)] |= HAS_MEMBER;
    for (uint32_t code = 0; code < CASED_END; code++)
        if (folded[members_fold(code)] & HAS_MEMBER && !members_has(class, code))
            character_write(out, code);
    free(folded);
}
