/* Making up regular expressions. Most are well formed; the play skips the others. */
#include "model/oracle.h"

#include <ctype.h>
#include <stdio.h>

struct writer {
    struct script *script;
    struct bytes text;
    size_t at; /* in the text, from which characters are taken in a row */
    char pattern[600];
    size_t length;
    bool newer; /* it may use what PCRE2 has added since 10.42 */
};

static void put(struct writer *writer, const char *bytes) {
    const size_t length = strlen(bytes);
    if (writer->length + length < sizeof writer->pattern)
        writer->length += (size_t)sprintf(writer->pattern + writer->length, "%s", bytes);
}

#define PUT_ONE(writer, ...)                                               \
    do {                                                                   \
        static const char *const CHOICES[] = {__VA_ARGS__};                \
        put(writer, CHOICES[choose((writer)->script, COUNT_OF(CHOICES))]); \
    } while (0)

static void put_character(struct writer *writer, bool in_class) {
    size_t length = 1;
    const size_t at = writer->text.length ? writer->at % writer->text.length : 0;
    const int32_t found = writer->text.length ? naive_decode(writer->text, at, &length) : -1;
    const unsigned code = found > 0 ? (unsigned)found : 'a';
    char own[8] = "a";
    char bytes[32];
    if (found > 0)
        memcpy(own, writer->text.data + at, length);
    writer->at += length;
    const size_t style = choose(writer->script, 24);
    if (style < 3 && writer->newer && one_in(writer->script, 2))
        (void)sprintf(bytes,
                      style == 0   ? "\\x{ %x\t}"
                      : style == 1 ? "\\N{ U+%X }"
                                   : "\\o{ %o }",
                      code);
    else if (style == 0)
        (void)sprintf(bytes, "\\x{%x}", code);
    else if (style == 1)
        (void)sprintf(bytes, code < 256 ? "\\x%02X" : "\\N{U+%X}", code);
    else if (style == 2)
        (void)sprintf(bytes, code < 64 ? "\\0%02o" : code < 256 ? "\\%o" : "\\o{%o}", code);
    else if (style == 3)
        (void)sprintf(bytes, "\\Q%s\\E", own);
    else if (code == '\n' || code == '\r')
        (void)sprintf(bytes, "\\%s", code == '\r' ? "r" : style < 8 && !in_class ? "cj" : "n");
    else
        (void)sprintf(bytes, code < 0x80 && !isalnum((int)code) ? "\\%s" : "%s", own);
    put(writer, bytes);
}

static void put_class(struct writer *writer) {
    PUT_ONE(writer, "[", "[", "[", "[^", "[]", "[^]", "[\\E", "[ ^");
    for (size_t left = 1 + choose(writer->script, 3); left--;)
        if (one_in(writer->script, 3))
            PUT_ONE(writer, "a-e", "0-9", "\\d", "\\W", "\\s", "[:alpha:]", "[:^space:]", "\\p{Lu}",
                    "\\x{80}-\\x{400}", "\\t-\\x0b", "\\b", "[", "\\]", "(", "#", "|", "r-t");
        else
            put_character(writer, true);
    put(writer, "]");
}

/* An operand of a class with set operations, or two with an operator. */
static void put_operand(struct writer *writer, size_t depth) {
    const size_t kind = choose(writer->script, depth < 2 ? 5 : 3);
    PUT_ONE(writer, "", "", " ", "!", "! ", "\\E");
    if (kind < 2) {
        put_class(writer);
    } else if (kind == 2) {
        PUT_ONE(writer, "\\w", "\\S", "\\n", "\\]", "\\)", "\\x{e9}", "\\p{ Lu }", "[:alpha:]",
                "[)]");
    } else {
        put(writer, "(");
        put_operand(writer, depth + 1);
        PUT_ONE(writer, "+", " | ", " - ", "&", " ^ ");
        put_operand(writer, depth + 1);
        put(writer, ")");
    }
}

static void put_alternatives(struct writer *writer, size_t depth);

static void put_newer_atom(struct writer *writer, size_t depth) {
    const size_t kind = choose(writer->script, 6);
    if (kind < 2) {
        put(writer, "(?[");
        put_operand(writer, 0);
        PUT_ONE(writer, "])", " ])");
        writer->at++;
    } else if (kind == 2) {
        PUT_ONE(writer, "(?<=\\w{1,3}", "(?<!\\s?", "(?<=(?:a|bc)", "(?<=\\R", "(?<=^.{0,9}");
        put_character(writer, false);
        put(writer, ")");
    } else if (kind == 3 && depth < 3) {
        PUT_ONE(writer, "(?a:", "(?ir:", "(?aWs:", "(?ax: ", "(?aPi:", "(?^aS:", "(?i-r:");
        put_alternatives(writer, depth + 1);
        put(writer, ")");
    } else {
        PUT_ONE(writer, "(?a)", "(?as)", "(?aD)", "(?aT)", "(?-aW)", "(?ir)", "(?r)", "(?axx)",
                "\\g{ 1 }", "\\k{ n }", "\\p{ ^L }", "(?1(1))", "(?&n('n',1))", "\\N{ 1, 2 }",
                "[^\\x{80}-\\x{10ffff}]");
    }
}

static void put_group(struct writer *writer, size_t depth) {
    if (one_in(writer->script, 6)) {
        PUT_ONE(writer, "(?<=", "(?<!", "(?<=(?<=.)", "(?<=(?=\\w+)", "(?<=^", "(?<*");
        put_character(writer, false);
        PUT_ONE(writer, ")", ")", ".)", "|..)");
        return;
    }
    PUT_ONE(writer, "(", "(", "(", "(?:", "(?:", "(?:", "(?<n>", "(?'m'", "(?P<p>", "(?>", "(?|",
            "(?=", "(?!", "(?*", "(?i:", "(?-i:", "(?s:", "(?x: ", "(?xx:", "(?^:", "(?(1)",
            "(?(<n>)", "(?(?=a)", "(?(?<!b)", "(?(DEFINE)", "(?(R)");
    put_alternatives(writer, depth + 1);
    put(writer, ")");
}

static void put_atom(struct writer *writer, size_t depth) {
    const size_t kind = choose(writer->script, 24);
    if (kind < 3 && writer->newer)
        put_newer_atom(writer, depth);
    else if (kind < 13)
        put_character(writer, false);
    else if (kind < 15)
        put_class(writer);
    else if (kind < 18 && depth < 3)
        put_group(writer, depth);
    else if (kind < 21)
        PUT_ONE(writer, ".", ".", "\\w", "\\w", "\\W", "\\d", "\\D", "\\s", "\\S", "\\h", "\\H",
                "\\v", "\\V", "\\N", "\\R", "\\X", "\\pL", "\\P{L}", "\\p{Greek}", "\\p{^Ll}",
                "\\p{Any}");
    else if (kind < 23)
        PUT_ONE(writer, "^", "$", "$", "\\b", "\\b", "\\B", "\\A", "\\Z", "\\z", "\\K", "[[:<:]]",
                "[[:>:]]", "(?i)", "(?-i)", "(?s)", "(?x)", "(?-m)", "(?U)", "(?J)", "(?n)",
                "(?#a|b)", "\\E", " ", "#(\n", "(?C1)", "(?C{)}})})", "{", "{,2}", "}", "\\Q");
    else
        PUT_ONE(writer, "\\1", "\\1", "\\g1", "\\g{-1}", "\\k<n>", "\\k'm'", "(?P=p)", "(?1)",
                "(?-1)", "(?&n)", "(?P>p)", "\\g<1>", "(?:a(?R)b)?");
    writer->at += kind >= 18 && kind < 21;
    if (!one_in(writer->script, 5))
        return;
    if (one_in(writer->script, 12)) /* a repeat since PCRE2 10.43, and plain text before */
        PUT_ONE(writer, "{,2}", "{ 1 }", "{1, 2}", "{ 0 ,}", "{,}");
    else
        PUT_ONE(writer, "?", "?", "*", "+", "+", "{2}", "{0}", "{1,2}", "{2,}", "{0,3}", "{1}",
                "{30}");
    PUT_ONE(writer, "", "", "", "", "?", "+");
}

static void put_alternatives(struct writer *writer, size_t depth) {
    for (;;) {
        for (size_t left = choose(writer->script, depth ? 4 : 9); left--;)
            put_atom(writer, depth);
        if (!one_in(writer->script, 4))
            return;
        put(writer, "|");
        writer->at = choose(writer->script, writer->text.length + 1);
    }
}

struct bytes choose_regex(struct script *script, struct bytes text) {
    struct writer writer = {script, text, choose(script, text.length + 1),
                            "",     0,    oracle_knows_newer_syntax() && one_in(script, 2)};
    put_alternatives(&writer, 0);
    return (struct bytes){copy_of(writer.pattern, writer.length), writer.length};
}

struct bytes take_regex(struct script *script, struct bytes text) {
    struct writer writer = {script, text, choose(script, text.length + 1), "", 0, false};
    for (size_t byte = 0;
         script->left && writer.length < 80 && (byte = choose(script, 256)) != 0xFF;)
        if (byte == 0xFE)
            put_character(&writer, false);
        else
            writer.pattern[writer.length++] = (char)byte;
    return (struct bytes){copy_of(writer.pattern, writer.length), writer.length};
}
