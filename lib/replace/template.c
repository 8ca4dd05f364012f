#include "replace/template.h"

#include <string.h>

/* Bytes that stand for themselves, or the name or number of a group. */
struct token {
    enum { PLAIN, NAME, NUMBER, BAD } kind;
    const uint8_t *bytes;
    size_t length, number;
};

static bool is_digit(uint8_t byte) {
    return byte >= '0' && byte <= '9';
}

static struct token next_token(struct template template, size_t *at) {
    const uint8_t *start = template.bytes + *at;
    const size_t left = template.length - *at;
    if (*start != '$' || (left > 1 && start[1] == '$')) {
        const uint8_t *dollar = *start == '$' ? start + 1 : memchr(start, '$', left);
        const size_t length = dollar ? (size_t)(dollar - start) : left;
        *at += length + (*start == '$');
        return (struct token){PLAIN, start, length, 0};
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

bool template_is_valid(struct template template) {
    for (size_t at = 0; at < template.length;) {
        const struct token token = next_token(template, &at);
        if (token.kind != PLAIN && group_of(template.regex, NULL, token) == SIZE_MAX)
            return false;
    }
    return true;
}

size_t template_expand(struct template template, struct reader *reader,
                       const struct matcher *matcher, dynsa_match match, uint8_t *out,
                       size_t capacity) {
    size_t total = 0;
    for (size_t at = 0; at < template.length;) {
        const struct token token = next_token(template, &at);
        dynsa_match part = {0, token.length};
        if (token.kind != PLAIN)
            part =
                matcher ? matcher_group(matcher, group_of(template.regex, matcher, token)) : match;
        const size_t size = min_size(part.length, minus(capacity, total));
        if (size && token.kind == PLAIN)
            memcpy(out + total, token.bytes, size);
        else if (size)
            reader_copy(reader, part.offset, size, out + total);
        total += min_size(part.length, SIZE_MAX - total);
    }
    return total;
}
