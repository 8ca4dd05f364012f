#include "pattern/regex/lexer.h"

#include "buffer/unicode/utf8.h"
#include "pattern/query/regex.h"

#include <string.h>

/* The byte at a distance from the lexer's position, or 0 past the pattern's end. */
static uint8_t peek(const struct lexer *lexer, size_t ahead) {
    return lexer->at + ahead < lexer->length ? lexer->pattern[lexer->at + ahead] : 0;
}

static bool is_among(uint8_t byte, const char *bytes) {
    return byte && strchr(bytes, byte);
}

static bool lexer_take(struct lexer *lexer, const char *bytes) {
    size_t length = 0;
    for (; bytes[length]; length++)
        if (peek(lexer, length) != (uint8_t)bytes[length])
            return false;
    lexer->at += length;
    return true;
}

static void skip_past(struct lexer *lexer, const char *ending) {
    while (lexer->at < lexer->length && !lexer_take(lexer, ending))
        lexer->at++;
}

static uint32_t take_character(struct lexer *lexer) {
    struct reader reader = reader_of_bytes(lexer->pattern, lexer->length);
    const struct character character =
        lexer->at < lexer->length ? utf8_read(&reader, lexer->at) : (struct character){0, 0};
    lexer->at += character.length;
    return character.code;
}

static uint32_t take_number(struct lexer *lexer, uint32_t base, size_t most_digits) {
    uint32_t number = 0;
    for (; most_digits; most_digits--, lexer->at++) {
        const uint8_t byte = peek(lexer, 0);
        const uint32_t digit = byte <= '9'  ? byte - (uint32_t)'0'
                               : byte < 'A' ? base
                                            : (byte | 32U) - 'a' + 10;
        if (digit >= base)
            break;
        number = number * base + digit;
    }
    return number;
}

/* Skips spaces and tabs, if this version of PCRE2 allows them inside braces. */
static void skip_blanks(struct lexer *lexer) {
    while (lexer->loose_braces && is_among(peek(lexer, 0), " \t"))
        lexer->at++;
}

static enum lexeme_kind take_braced_code(struct lexer *lexer, uint32_t base, uint32_t *code) {
    skip_blanks(lexer);
    *code = take_number(lexer, base, SIZE_MAX);
    skip_blanks(lexer);
    return lexer_take(lexer, "}") ? CHARACTER : UNKNOWN;
}

/* Reads on after \N, which is a class unless a code point follows. */
static enum lexeme_kind take_named_code(struct lexer *lexer, uint32_t *code) {
    const size_t from = lexer->at;
    if (!lexer_take(lexer, "{"))
        return SET;
    skip_blanks(lexer);
    if (lexer_take(lexer, "U+"))
        return take_braced_code(lexer, 16, code);
    const bool counts = is_among(peek(lexer, 0), "0123456789,");
    lexer->at = from;
    return counts ? SET : UNKNOWN;
}

/* After a backslash, any character but a letter stands for itself, or starts a number. */
static bool is_known_escape(uint8_t byte) {
    const bool letter = (byte | 32U) >= 'a' && (byte | 32U) <= 'z';
    return !letter || is_among(byte, "ABCDEGHKNPQRSVWXZabcdefghknoprstvwxz");
}

/* Reads on after \g or \k. */
static enum lexeme_kind take_reference(struct lexer *lexer, bool may_call) {
    const uint8_t opening = peek(lexer, 0);
    lexer->at++;
    if (is_among(opening, "{<'"))
        skip_past(lexer, opening == '{' ? "}" : opening == '<' ? ">" : "'");
    else
        (void)take_number(lexer, 10, SIZE_MAX);
    return may_call && is_among(opening, "<'") ? CALL : BACKREFERENCE;
}

static enum lexeme_kind take_escape(struct lexer *lexer, uint32_t *code) {
    static const char NAMED[] = "aefnrt";
    if (!is_known_escape(peek(lexer, 0)))
        return UNKNOWN;
    if (lexer_take(lexer, "N"))
        return take_named_code(lexer, code);
    if (lexer_take(lexer, "x{"))
        return take_braced_code(lexer, 16, code);
    if (lexer_take(lexer, "o{"))
        return take_braced_code(lexer, 8, code);
    *code = take_character(lexer);
    const uint8_t letter = *code < 0x80 ? (uint8_t)*code : 0;
    if (is_among(letter, "123456789")) { /* with more digits it may be octal */
        const size_t from = lexer->at;
        (void)take_number(lexer, 10, SIZE_MAX);
        return lexer->at == from ? BACKREFERENCE : ANYTHING;
    }
    if (is_among(letter, "pP") && take_character(lexer) == '{')
        skip_past(lexer, "}");
    if (is_among(letter, "gk"))
        return take_reference(lexer, letter == 'g');
    if (is_among(letter, NAMED))
        *code = (uint8_t) "\a\x1B\f\n\r\t"[strchr(NAMED, letter) - NAMED];
    if (is_among(letter, "x0"))
        *code = take_number(lexer, letter == 'x' ? 16 : 8, 2);
    if (letter == 'c') {
        *code = take_character(lexer);
        *code = (*code >= 'a' && *code <= 'z' ? *code - 32 : *code) ^ 64;
    }
    return is_among(letter, "dDhHpPsSvVwW") ? SET
           : is_among(letter, "AbBKzZ")     ? NOTHING
           : is_among(letter, "CG")         ? REFUSED
           : letter == 'R'                  ? LINE_BREAK
           : letter == 'X'                  ? ANYTHING
                                            : CHARACTER;
}

/* Takes a POSIX class such as [:alpha:], if one comes next. */
static bool take_named_class(struct lexer *lexer) {
    size_t length = 2;
    while (peek(lexer, length) == '^' || (peek(lexer, length) >= 'a' && peek(lexer, length) <= 'z'))
        length++;
    if (peek(lexer, 0) != '[' || peek(lexer, 1) != ':' || peek(lexer, length) != ':' ||
        peek(lexer, length + 1) != ']')
        return false;
    lexer->at += length + 2;
    return true;
}

/* Takes a character, an escape, a quotation or a POSIX class. False if it is unknown. */
static bool take_member(struct lexer *lexer) {
    const bool escaped = peek(lexer, 0) == '\\';
    if (escaped && !is_known_escape(peek(lexer, 1)))
        return false;
    if (lexer_take(lexer, "\\Q"))
        skip_past(lexer, "\\E");
    else if (!take_named_class(lexer))
        lexer->at += !escaped ? 1U : peek(lexer, 1) == 'c' ? 3U : 2U;
    return true;
}

/* Reads a class, after its opening bracket. */
static enum lexeme_kind take_class(struct lexer *lexer, unsigned options) {
    if (lexer_take(lexer, "[:<:]]") || lexer_take(lexer, "[:>:]]"))
        return NOTHING;
    for (bool negated = false;;) {
        if (!negated && lexer_take(lexer, "^"))
            negated = true;
        else if (!lexer_take(lexer, "\\E") && !lexer_take(lexer, "\\Q\\E") &&
                 !(options & EXTENDED_MORE && (lexer_take(lexer, " ") || lexer_take(lexer, "\t"))))
            break;
    }
    (void)lexer_take(lexer, "]"); /* here it stands for itself */
    while (!lexer_take(lexer, "]"))
        if (lexer->at >= lexer->length || !take_member(lexer))
            return UNKNOWN;
    return SET;
}

/* Reads a class with set operations, after its "(?[". An example is (?[ [a-z] - [aeiou] ]). */
static enum lexeme_kind take_extended_class(struct lexer *lexer) {
    for (bool known = true; known && lexer->at < lexer->length;) {
        if (lexer_take(lexer, "])"))
            return SET;
        if (!take_named_class(lexer))
            known = lexer_take(lexer, "[") ? take_class(lexer, EXTENDED_MORE) == SET
                                           : take_member(lexer);
    }
    return UNKNOWN;
}

static enum lexeme_kind open_group(struct lexer *lexer, enum lexeme_kind kind, unsigned options) {
    if (lexer->depth + 1 == COUNT_OF(lexer->options))
        return UNKNOWN;
    lexer->options[++lexer->depth] = (uint16_t)options;
    return kind;
}

static enum lexeme_kind close_group(struct lexer *lexer) {
    if (!lexer->depth)
        return UNKNOWN;
    lexer->depth--;
    return GROUP_END;
}

/* Takes the letters of one option, and adds it to a set. False if it is unknown. */
static bool take_option(struct lexer *lexer, unsigned *options) {
    enum { POSIX = ASCII_POSIX | ASCII_POSIX_DIGITS };
    /* A name comes before any shorter one that it begins with. The last few change nothing that the
     * lexer needs. */
    static const struct {
        const char *name;
        unsigned options;
    } NAMES[] = {{"i", CASELESS},
                 {"s", DOT_ALL},
                 {"xx", EXTENDED | EXTENDED_MORE},
                 {"x", EXTENDED},
                 {"r", CASELESS_RESTRICT},
                 {"aD", ASCII_DIGITS},
                 {"aS", ASCII_SPACES},
                 {"aW", ASCII_WORDS},
                 {"aP", POSIX},
                 {"aT", ASCII_POSIX_DIGITS},
                 {"a", ASCII_DIGITS | ASCII_SPACES | ASCII_WORDS | POSIX},
                 {"m", 0},
                 {"n", 0},
                 {"J", 0},
                 {"U", 0}};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (lexer_take(lexer, NAMES[i].name)) {
            *options |= NAMES[i].options;
            return true;
        }
    return false;
}

/* Reads a setting of options, such as (?i) or (?i:, after its "(?". */
static enum lexeme_kind take_options(struct lexer *lexer, unsigned options) {
    if (lexer_take(lexer, "^"))
        options &= ~(unsigned)(CASELESS | CASELESS_RESTRICT | DOT_ALL | EXTENDED | EXTENDED_MORE);
    unsigned named[2] = {0, 0}; /* to set, and to unset */
    for (size_t side = 0; !is_among(peek(lexer, 0), ":)");)
        if (lexer_take(lexer, "-"))
            side = 1;
        else if (!take_option(lexer, &named[side]))
            return UNKNOWN;
    if (named[1] & EXTENDED || (named[0] & (EXTENDED | EXTENDED_MORE)) == EXTENDED)
        named[1] |= EXTENDED_MORE;
    options = (options | named[0]) & ~named[1];
    if (take_character(lexer) == ':')
        return open_group(lexer, GROUP, options);
    lexer->options[lexer->depth] = (uint16_t)options;
    return NOTHING;
}

/* A call may list the groups that it returns, as in (?1(2,3)). */
static enum lexeme_kind take_call(struct lexer *lexer) {
    while (lexer->at < lexer->length && !lexer_take(lexer, ")"))
        if (take_character(lexer) == '(')
            skip_past(lexer, ")");
    return CALL;
}

static enum lexeme_kind take_callout(struct lexer *lexer) {
    const uint8_t opening = peek(lexer, 0);
    const char closing[] = {(char)(opening == '{' ? '}' : opening), '\0'};
    if (is_among(opening, "`'\"^%#${")) {
        lexer->at++;
        do
            skip_past(lexer, closing);
        while (lexer_take(lexer, closing));
    }
    skip_past(lexer, ")");
    return NOTHING;
}

static enum lexeme_kind take_parenthesis(struct lexer *lexer, unsigned options) {
    if (lexer_take(lexer, "*"))
        return REFUSED;
    if (!lexer_take(lexer, "?") || lexer_take(lexer, "|") || lexer_take(lexer, ">"))
        return open_group(lexer, GROUP, options);
    if (lexer_take(lexer, "=") || lexer_take(lexer, "*"))
        return open_group(lexer, LOOKAHEAD, options & ~(unsigned)BEHIND);
    if (lexer_take(lexer, "!"))
        return open_group(lexer, CONDITION, options & ~(unsigned)BEHIND);
    if (lexer_take(lexer, "<=") || lexer_take(lexer, "<!") || lexer_take(lexer, "<*"))
        return open_group(lexer, LOOKBEHIND, options | BEHIND);
    if (lexer_take(lexer, "C"))
        return take_callout(lexer);
    if (peek(lexer, 0) == '(') {
        if (!is_among(peek(lexer, 1), "?*"))
            skip_past(lexer, ")");
        return open_group(lexer, CONDITION, options);
    }
    const bool quoted = lexer_take(lexer, "'");
    if (quoted || lexer_take(lexer, "<") || lexer_take(lexer, "P<")) {
        skip_past(lexer, quoted ? "'" : ">");
        return open_group(lexer, GROUP, options);
    }
    if (lexer_take(lexer, "P=")) {
        skip_past(lexer, ")");
        return BACKREFERENCE;
    }
    if (lexer_take(lexer, "P>") || is_among(peek(lexer, 0), "R&+") ||
        is_among(peek(lexer, peek(lexer, 0) == '-'), "0123456789"))
        return take_call(lexer);
    return lexer_take(lexer, "[") ? take_extended_class(lexer) : take_options(lexer, options);
}

/* Reads one bound of a count such as {2,5}. Leaves `number` as it is, and gives false, if there are
 * no digits. */
static bool take_bound(struct lexer *lexer, uint32_t *number) {
    skip_blanks(lexer);
    const bool present = is_among(peek(lexer, 0), "0123456789");
    if (present)
        *number = take_number(lexer, 10, SIZE_MAX);
    skip_blanks(lexer);
    return present;
}

/* Reads on after a brace, which is a plain character unless a count follows. */
static enum lexeme_kind take_count(struct lexer *lexer, struct lexeme *lexeme) {
    const size_t from = lexer->at;
    bool counted = take_bound(lexer, &lexeme->min);
    if (lexer_take(lexer, ","))
        counted |= take_bound(lexer, &lexeme->max) && lexer->loose_braces;
    else
        lexeme->max = lexeme->min;
    if (counted && lexer_take(lexer, "}"))
        return REPEAT;
    lexer->at = from;
    return CHARACTER;
}

static enum lexeme_kind take_lexeme(struct lexer *lexer, struct lexeme *lexeme) {
    lexeme->code = take_character(lexer);
    lexeme->min = lexeme->code == '+';
    lexeme->max = lexeme->code == '?' ? 1 : UNBOUNDED;
    /* clang-format off */
    switch (lexer->quoting ? 0 : lexeme->code) {
    case '\\': return take_escape(lexer, &lexeme->code);
    case '[':  return take_class(lexer, lexeme->options);
    case '(':  return take_parenthesis(lexer, lexeme->options);
    case ')':  return close_group(lexer);
    case '{':  return take_count(lexer, lexeme);
    case '*': case '+': case '?': return REPEAT;
    case '|':  return BAR;
    case '.':  return SET;
    case '^':  return NOTHING;
    case '$':  return LINE_END;
    default:   return CHARACTER;
    }
    /* clang-format on */
}

/* Skips one comment, blank of extended mode, \Q or \E. False if none comes next. */
static bool take_filler(struct lexer *lexer) {
    static const char *const BLANKS[] = {
        " ",        "\t",           "\n",           "\v",           "\f",          "\r",
        "\xC2\x85", "\xE2\x80\x8E", "\xE2\x80\x8F", "\xE2\x80\xA8", "\xE2\x80\xA9"};
    if (lexer_take(lexer, "\\E")) {
        lexer->quoting = false;
        return true;
    }
    if (lexer->quoting)
        return false;
    lexer->quoting = lexer_take(lexer, "\\Q");
    if (lexer->quoting)
        return true;
    if (lexer_take(lexer, "(?#")) {
        skip_past(lexer, ")");
        return true;
    }
    if (!(lexer->options[lexer->depth] & EXTENDED))
        return false;
    for (size_t i = 0; i < COUNT_OF(BLANKS); i++)
        if (lexer_take(lexer, BLANKS[i]))
            return true;
    if (!lexer_take(lexer, "#"))
        return false;
    while (lexer->at < lexer->length && !is_among(peek(lexer, 0), "\r\n"))
        lexer->at++;
    lexer->in_comment = lexer->at == lexer->length;
    return true;
}

struct lexeme lexer_next(struct lexer *lexer) {
    while (take_filler(lexer)) {
    }
    struct lexeme lexeme = {.from = lexer->at, .options = lexer->options[lexer->depth]};
    lexeme.kind = lexer->at < lexer->length ? take_lexeme(lexer, &lexeme)
                  : lexer->depth            ? UNKNOWN
                                            : PATTERN_END;
    if (lexeme.kind == REPEAT && !lexer_take(lexer, "?"))
        (void)lexer_take(lexer, "+");
    lexeme.to = lexer->at = min_size(lexer->at, lexer->length);
    return lexeme;
}
