#include "common/characters.h"
#include "grep/pattern/parser.h"

#include <ctype.h>
#include <string.h>
#include <utf8proc.h>

uint32_t tokens_fail(struct parser *parser) {
    parser->failed = true;
    parser->at = "";
    return 0;
}

bool tokens_take(struct parser *parser, const char *string) {
    if (strncmp(parser->at, string, strlen(string)) != 0)
        return false;
    parser->at += strlen(string);
    return true;
}

static struct character next_character(const struct parser *parser) {
    if (!*parser->at)
        return (struct character){BAD_BYTE, 0};
    return character_read(parser->at, strnlen(parser->at, 4));
}

static bool is_white_space(uint32_t code) {
    if (code < 0x80 || code >= BAD_BYTE)
        return code < 0x80 && isspace((int)code);
    const utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code);
    return code == 0x85 || (category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP);
}

static void skip_white_space(struct parser *parser) {
    while (is_white_space(next_character(parser).code))
        parser->at += next_character(parser).length;
}

void tokens_skip_filler(struct parser *parser) {
    if (!(parser->flags & VERBOSE))
        return;
    for (skip_white_space(parser); *parser->at == '#'; skip_white_space(parser))
        parser->at += strcspn(parser->at, "\n");
}

/* Reads so many digits, or any number of them in braces. */
static uint32_t read_hexadecimal(struct parser *parser, size_t digits) {
    static const char DIGITS[] = "0123456789abcdef";
    uint32_t code = 0;
    size_t count = 0;
    tokens_skip_filler(parser);
    const bool is_braced = tokens_take(parser, "{");
    for (; is_braced || count < digits; count++, parser->at++) {
        tokens_skip_filler(parser);
        if (!isxdigit((uint8_t)*parser->at) || code >= BAD_BYTE)
            break;
        code = 16 * code + (uint32_t)(strchr(DIGITS, tolower((uint8_t)*parser->at)) - DIGITS);
    }
    const bool is_whole = is_braced ? count && tokens_take(parser, "}") : count == digits;
    if (!is_whole || code >= BAD_BYTE || !utf8proc_codepoint_valid((utf8proc_int32_t)code))
        return tokens_fail(parser);
    return code;
}

/* Reads on after a backslash. */
static struct literal read_escape(struct parser *parser) {
    static const char LETTERS[] = "afnrtv";
    static const char CONTROLS[] = "\a\f\n\r\t\v";
    if (tokens_take(parser, "x")) {
        const bool is_byte = !(parser->flags & UNICODE) && *parser->at != '{';
        return (struct literal){read_hexadecimal(parser, 2), is_byte};
    }
    if (tokens_take(parser, "u"))
        return (struct literal){read_hexadecimal(parser, 4), false};
    if (tokens_take(parser, "U"))
        return (struct literal){read_hexadecimal(parser, 8), false};
    const uint8_t byte = (uint8_t)*parser->at;
    const char *letter = strchr(LETTERS, byte);
    if (!byte || byte >= 0x80 || (!letter && (isalnum(byte) || byte == '<' || byte == '>')))
        return (struct literal){tokens_fail(parser), false};
    parser->at++;
    return (struct literal){letter ? (uint8_t)CONTROLS[letter - LETTERS] : byte, false};
}

struct literal tokens_read_literal(struct parser *parser) {
    const struct character next = next_character(parser);
    struct literal literal = {next.code, false};
    parser->at += next.length;
    if (next.code >= BAD_BYTE)
        literal.code = tokens_fail(parser);
    else if (next.code == '\\' && !parser->is_fixed)
        literal = read_escape(parser);
    parser->tree->has_literal = true;
    parser->tree->has_capital |=
        utf8proc_category((utf8proc_int32_t)literal.code) == UTF8PROC_CATEGORY_LU;
    return literal;
}

uint32_t tokens_read_number(struct parser *parser) {
    uint64_t number = 0;
    skip_white_space(parser);
    if (!isdigit((uint8_t)*parser->at))
        return tokens_fail(parser);
    for (; isdigit((uint8_t)*parser->at); tokens_skip_filler(parser)) {
        number = 10 * number + (uint64_t)(*parser->at++ - '0');
        if (number >= NO_MAXIMUM)
            return tokens_fail(parser);
    }
    skip_white_space(parser);
    return (uint32_t)number;
}
