#include "search/replace/template.h"

#include "search/replace/casing.h"

#include <string.h>

/* Bytes that stand for themselves, the name or number of a group, or the letter of an escape that
 * changes case. */
struct token {
    enum { PLAIN, NAME, NUMBER, CASE, BAD } kind;
    const uint8_t *bytes;
    size_t length, number;
};

static bool is_digit(uint8_t byte) {
    return byte >= '0' && byte <= '9';
}

static struct token plain_token(const char *string) {
    return (struct token){PLAIN, (const uint8_t *)string, strlen(string), 0};
}

static bool starts_token(struct template template, uint8_t byte) {
    return (byte == '$' && template.flags & DYNSA_REPLACE_GROUPS) ||
           (byte == '\\' && template.flags & DYNSA_REPLACE_ESCAPES);
}

/* An unknown letter is refused, so that a later release can give it a meaning. */
static struct token escape_token(const uint8_t *letter, unsigned flags) {
    if (is_digit(*letter))
        return (struct token){NUMBER, letter, 1, (size_t)(*letter - '0')};
    if (*letter == 'n')
        return plain_token(flags & DYNSA_REPLACE_CRLF ? "\r\n"
                           : flags & DYNSA_REPLACE_CR ? "\r"
                                                      : "\n");
    if (*letter == 't' || *letter == 'r')
        return plain_token(*letter == 't' ? "\t" : "\r");
    if ((*letter | 0x20) < 'a' || (*letter | 0x20) > 'z')
        return (struct token){PLAIN, letter, 1, 0};
    return (struct token){strchr("ULulE", *letter) ? CASE : BAD, letter, 1, 0};
}

static struct token next_token(struct template template, size_t *at) {
    const uint8_t *start = template.bytes + *at;
    const size_t left = template.length - *at;
    size_t plain = 0;
    while (plain < left && !starts_token(template, start[plain]))
        plain++;
    if (plain) {
        *at += plain;
        return (struct token){PLAIN, start, plain, 0};
    }
    if (*start == '\\' || (left > 1 && start[1] == '$')) {
        *at += 2;
        return left > 1 ? escape_token(start + 1, template.flags) : (struct token){.kind = BAD};
    }
    const bool braced = left > 1 && start[1] == '{';
    struct token token = {NUMBER, start + 1 + braced, 0, 0};
    for (const uint8_t *byte = token.bytes;
         byte < start + left && (braced ? *byte != '}' : is_digit(*byte)); byte++, token.length++) {
        token.kind = is_digit(*byte) ? token.kind : NAME;
        token.number = min_size(token.number * 10 + (uint8_t)(*byte - '0'), UINT16_MAX + 1);
    }
    *at += 1 + token.length + (braced ? 2 : 0);
    token.kind = token.length && *at <= template.length ? token.kind : BAD;
    return token;
}

/* The number of the group, or SIZE_MAX. Of several with one name, it is the first that took part.
 */
static size_t group_of(const struct regex *regex, const struct matcher *matcher,
                       struct token token) {
    if (token.kind == NUMBER)
        return token.number < (regex ? regex->group_count : 1) ? token.number : SIZE_MAX;
    size_t group = SIZE_MAX;
    for (size_t i = 0; regex && token.kind == NAME && i < regex->name_count; i++) {
        const uint8_t *entry = regex->names + i * regex->name_size;
        if (strlen((const char *)entry + 2) != token.length ||
            memcmp(entry + 2, token.bytes, token.length) != 0)
            continue;
        group = (size_t)entry[0] << 8 | entry[1];
        if (!matcher || matcher_group(matcher, group).offset != DYNSA_END)
            break;
    }
    return group;
}

bool template_is_literal(struct template template) {
    for (size_t at = 0; template.flags && at < template.length; at++)
        if (template.flags & DYNSA_REPLACE_KEEP_CASE || starts_token(template, template.bytes[at]))
            return false;
    return true;
}

bool template_is_valid(struct template template) {
    for (size_t at = 0; at < template.length;) {
        const struct token token = next_token(template, &at);
        if (token.kind != PLAIN && token.kind != CASE &&
            group_of(template.regex, NULL, token) == SIZE_MAX)
            return false;
    }
    return true;
}

static void change_case(struct casing *casing, uint8_t letter) {
    if (letter == 'u' || letter == 'l')
        casing->next = letter == 'u' ? UPPER : LOWER;
    else
        casing->all = letter == 'U' ? UPPER : letter == 'L' ? LOWER : AS_IS;
}

size_t template_expand(struct template template, struct reader *reader,
                       const struct matcher *matcher, dynsa_match match, uint8_t *out,
                       size_t capacity) {
    ASSERT(!matcher == !template.regex);
    struct cased_writer writer = {.capacity = capacity};
    writer.out = out;
    if (template.flags & DYNSA_REPLACE_KEEP_CASE)
        writer.casing = casing_of(reader, match.offset, match.length);
    for (size_t at = 0; at < template.length;) {
        const struct token token = next_token(template, &at);
        if (token.kind == CASE) {
            change_case(&writer.casing, *token.bytes);
        } else if (token.kind == PLAIN) {
            struct reader own = reader_of_bytes(token.bytes, token.length);
            casing_write(&writer, &own, 0, token.length);
        } else {
            const dynsa_match group =
                matcher ? matcher_group(matcher, group_of(template.regex, matcher, token)) : match;
            casing_write(&writer, reader, group.offset, group.length);
        }
    }
    return writer.total;
}
