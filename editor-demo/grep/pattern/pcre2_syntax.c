#include "grep/pattern/pcre2_syntax.h"

#include "grep/errors.h"

#include <ctype.h>
#include <string.h>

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
                                            {"Cn", "unassigned"}};

struct translation {
    const struct request *request;
    struct buffer *out;
    const char *class; /* the first member of the class that the place is in, or null */
    bool warned;
};

static bool starts_with(const char *at, const char *prefix) {
    return strncmp(at, prefix, strlen(prefix)) == 0;
}

static void warn(struct translation *translation, const char *at, int length, const char *advice) {
    if (!translation->warned && !translation->request->names_pcre2)
        errors_note("warning: %.*s is plain text to PCRE2, but not to ripgrep; %s", length, at,
                    advice);
    translation->warned = true;
}

/* These return where the pattern goes on, or null if they have left the place as it is. */

static const char *translate_code_point(struct buffer *out, const char *at) {
    const bool braced = at[2] == '{';
    const char *digits = at + 2 + braced;
    const size_t found = strspn(digits, "0123456789abcdefABCDEF");
    const size_t count = braced ? found : at[1] == 'u' ? 4 : 8;
    if (!count || found < count || (braced && digits[count] != '}'))
        return NULL;
    buffer_print(out, "\\x{%.*s}", (int)count, digits);
    return digits + count + braced;
}

/* Names are compared without case, spaces, hyphens and underscores. */
static const char *translate_property(struct buffer *out, const char *at) {
    char name[64] = "";
    const char *end = strchr(at, '}');
    size_t length = 0;
    for (const char *next = at + 3; end && next < end && length + 1 < sizeof name; next++)
        if (!strchr(" -_", *next))
            name[length++] = (char)tolower((uint8_t)*next);
    const size_t key = strcspn(name, "=:");
    const bool keyed =
        name[key] && (key == 2 ? starts_with(name, "gc") : starts_with(name, "generalcategory"));
    const char *value = keyed ? name + key + 1 : name;
    for (size_t i = 0; i < LENGTH_OF(CATEGORIES); i++)
        if (strcmp(value, CATEGORIES[i][1]) == 0)
            value = CATEGORIES[i][0];
    if (!end || value == name)
        return NULL;
    buffer_print(out, "\\%c{%s}", at[1], value);
    return end + 1;
}

static const char *translate_escape(struct translation *translation, const char *at) {
    if (at[1] == 'u' || at[1] == 'U')
        return translate_code_point(translation->out, at);
    if ((at[1] == 'p' || at[1] == 'P') && at[2] == '{')
        return translate_property(translation->out, at);
    if (!translation->class && (at[1] == '<' || at[1] == '>'))
        warn(translation, at, 2, "write \\b for the edge of a word");
    if (!translation->class && (starts_with(at, "\\b{start") || starts_with(at, "\\b{end")))
        warn(translation, at + 2, (int)strcspn(at + 2, "}") + 1, "write \\b alone");
    return NULL;
}

static const char *translate_outside_class(const struct translation *translation, const char *at) {
    const struct request *request = translation->request;
    const bool has_unicode_flag = starts_with(at, "(?u)") || starts_with(at, "(?u:");
    const bool dot_takes_cr =
        request->multiline && (request->dot_all || strstr(buffer_string(translation->out), "(?s"));
    const char *replacement = has_unicode_flag                               ? "(?"
                              : request->crlf && *at == '$'                  ? CRLF_LINE_END
                              : request->crlf && *at == '.' && !dot_takes_cr ? "[^\\r\\n]"
                                                                             : NULL;
    if (!replacement)
        return NULL;
    buffer_print(translation->out, "%s", replacement);
    return at + (has_unicode_flag ? strlen("(?u") : 1);
}

/* The end of the item at a place, which is copied as it is. This also notes where classes are. */
static const char *pass_item(struct translation *translation, const char *at) {
    const char *end = NULL;
    if (starts_with(at, "\\Q"))
        return (end = strstr(at + 2, "\\E")) ? end + 2 : at + strlen(at);
    if (*at == '\\')
        return at + 1 + (at[1] != '\0');
    if (translation->class && starts_with(at, "[:") && (end = strstr(at + 2, ":]")))
        return end + 2;
    if (translation->class && at > translation->class &&
        (starts_with(at, "&&") || starts_with(at, "~~") || starts_with(at, "--[")))
        warn(translation, at, 2, "use a lookahead to combine classes");
    if (!translation->class && *at == '[')
        return translation->class = at + 1 + (at[1] == '^');
    if (*at == ']' && at != translation->class)
        translation->class = NULL;
    return at + 1;
}

void syntax_translate(const struct request *request, const char *pattern, struct buffer *out) {
    struct translation translation = {.request = request, .out = out};
    for (const char *at = pattern, *next = NULL; *at; at = next) {
        next = *at == '\\'         ? translate_escape(&translation, at)
               : translation.class ? NULL
                                   : translate_outside_class(&translation, at);
        if (next)
            continue;
        next = pass_item(&translation, at);
        buffer_add(out, at, (size_t)(next - at));
    }
}
