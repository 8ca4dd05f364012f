#include "command/command.h"

#include <string.h>
#include <utf8proc.h>

/* Whether a word has a capital. In a regular expression, the letter after a backslash does not
 * count. */
static bool has_capital(const char *word, bool is_regex) {
    for (size_t at = 0, length = strlen(word); at < length;) {
        const struct character next = character_read(word + at, length - at);
        if (next.code < BAD_BYTE && utf8proc_tolower((int32_t)next.code) != (int32_t)next.code)
            return true;
        at += next.length + (is_regex && next.code == '\\');
    }
    return false;
}

bool word_query(const char *word, bool is_regex, unsigned flags, dynsa_query **out) {
    const unsigned any_case = has_capital(word, is_regex) ? 0 : DYNSA_IGNORE_CASE;
    dynsa_pattern_error error;
    const dynsa_status status =
        is_regex ? dynsa_query_new_regex(NULL, word, strlen(word), any_case, &error, out)
                 : dynsa_query_new(NULL, word, strlen(word),
                                   flags | any_case | DYNSA_NORMALIZE | DYNSA_ANY_NEWLINE, out);
    if (status != DYNSA_OK)
        (void)fail("bad pattern %s: %s", word,
                   status == DYNSA_ERROR_PATTERN ? error.message : dynsa_status_text(status));
    return status == DYNSA_OK;
}
