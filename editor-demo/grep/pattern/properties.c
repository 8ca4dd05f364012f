#include "grep/pattern/properties.h"

#include "grep/pattern/members.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Unicode's general categories, of which PCRE2 knows only the short names. */
static const char *const CATEGORIES[][2] = {{"L", "letter"},
                                            {"L&", "casedletter"},
                                            {"Lu", "uppercaseletter"},
                                            {"Ll", "lowercaseletter"},
                                            {"Lt", "titlecaseletter"},
                                            {"Lm", "modifierletter"},
                                            {"Lo", "otherletter"},
                                            {"M", "mark"},
                                            {"M", "combiningmark"},
                                            {"Mn", "nonspacingmark"},
                                            {"Mc", "spacingmark"},
                                            {"Me", "enclosingmark"},
                                            {"N", "number"},
                                            {"Nd", "decimalnumber"},
                                            {"Nd", "digit"},
                                            {"Nl", "letternumber"},
                                            {"No", "othernumber"},
                                            {"P", "punctuation"},
                                            {"P", "punct"},
                                            {"Pc", "connectorpunctuation"},
                                            {"Pd", "dashpunctuation"},
                                            {"Ps", "openpunctuation"},
                                            {"Pe", "closepunctuation"},
                                            {"Pi", "initialpunctuation"},
                                            {"Pf", "finalpunctuation"},
                                            {"Po", "otherpunctuation"},
                                            {"S", "symbol"},
                                            {"Sm", "mathsymbol"},
                                            {"Sc", "currencysymbol"},
                                            {"Sk", "modifiersymbol"},
                                            {"So", "othersymbol"},
                                            {"Z", "separator"},
                                            {"Zs", "spaceseparator"},
                                            {"Zl", "lineseparator"},
                                            {"Zp", "paragraphseparator"},
                                            {"C", "other"},
                                            {"Cc", "control"},
                                            {"Cc", "cntrl"},
                                            {"Cf", "format"},
                                            {"Co", "privateuse"},
                                            {"Cn", "unassigned"},
                                            {"^Cn", "assigned"}};

enum { LONGEST_NAME = 64 };

/* Names are compared without case, spaces, hyphens, underscores and a leading "is". */
static void normalize(const char *name, size_t length, char out[LONGEST_NAME]) {
    const bool has_prefix = length > 2 && strncasecmp(name, "is", 2) == 0;
    size_t count = 0;
    for (size_t i = has_prefix ? 2 : 0; i < length && count + 1 < LONGEST_NAME; i++)
        if (!strchr(" -_", name[i]))
            out[count++] = (char)tolower((uint8_t)name[i]);
    out[count] = '\0';
}

static const char *short_category(const char *value) {
    for (size_t i = 0; i < LENGTH_OF(CATEGORIES); i++)
        if (strcmp(value, CATEGORIES[i][1]) == 0)
            return CATEGORIES[i][0];
    return value;
}

/* Writes \p{PREFIX VALUE} in place of a text. Gives its query, or null if PCRE2 does not know it.
 */
static dynsa_query *try_spelling(const char *prefix, const char *value, struct buffer *text) {
    buffer_resize(text, 0);
    buffer_print(text, "\\p{%s%s}", prefix, value);
    return text->failed ? NULL : members_compile(text->bytes, false);
}

/* A script with no key is the property Script to ripgrep, but Script_Extensions to PCRE2. */
static dynsa_query *spell(const char *key, const char *value, struct buffer *text) {
    if (strcmp(key, "gc") == 0 || strcmp(key, "generalcategory") == 0)
        return try_spelling("", short_category(value), text);
    if (strcmp(key, "scx") == 0 || strcmp(key, "scriptextensions") == 0)
        return try_spelling("scx:", value, text);
    if (*key && strcmp(key, "sc") != 0 && strcmp(key, "script") != 0)
        return NULL;
    dynsa_query *script = try_spelling("sc:", value, text);
    return script || *key ? script : try_spelling("", short_category(value), text);
}

bool properties_find(const char *name, size_t length, bool negated, bool caseless,
                     struct set *out) {
    char key[LONGEST_NAME] = "";
    char value[LONGEST_NAME];
    const size_t key_length = strcspn(name, "!=:");
    if (key_length < length) {
        const bool is_unequal = strncmp(name + key_length, "!=", 2) == 0;
        const size_t skipped = key_length + 1 + is_unequal;
        negated ^= is_unequal;
        normalize(name, key_length, key);
        normalize(name + skipped, less(length, skipped), value);
    } else {
        normalize(name, length, value);
    }
    dynsa_query *property = spell(key, value, &out->text);
    if (!property)
        return false;
    out->is_wide = true;
    if (caseless)
        members_add_other_cases(property, &out->text);
    if (negated && caseless)
        set_negate(out);
    else if (negated)
        out->text.bytes[1] = 'P';
    dynsa_query_free(property);
    return true;
}
