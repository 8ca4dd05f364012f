#include "grep/pattern/set.h"

#include "common/characters.h"

#include <ctype.h>
#include <inttypes.h>

/* Each symmetric difference doubles the text. */
enum { LONGEST_TEXT = 1 << 20 };

void set_write_character(uint32_t code, struct buffer *out) {
    if (code > ' ' && code < 0x7F)
        buffer_print(out, "%s%c", isalnum((int)code) || code == '_' ? "" : "\\", (int)code);
    else
        buffer_print(out, "\\x{%" PRIx32 "}", code);
}

void set_add_range(struct set *set, uint32_t first, uint32_t last) {
    set_write_character(first, &set->text);
    if (last > first) {
        buffer_add(&set->text, "-", 1);
        set_write_character(last, &set->text);
    }
    set->is_wide |= last >= 0x80;
}

void set_write(const struct set *set, struct buffer *out) {
    const char *text = buffer_string(&set->text);
    out->failed |= set->text.failed || set->text.length > LONGEST_TEXT;
    if (out->failed)
        return;
    if (set->form == EXPRESSION)
        buffer_print(out, "%s", text);
    else if (*text)
        buffer_print(out, "[%s%s]", set->form == NON_MEMBERS ? "^" : "", text);
    else
        buffer_print(out, "[%s\\w\\W]", set->form == MEMBERS ? "^" : "");
}

/* In the template, A and B stand for the two sets. */
static void make_expression(struct set *set, const struct set *other, const char *template) {
    struct buffer text = {0};
    for (; *template; template ++)
        if (*template == 'A' || *template == 'B')
            set_write(*template == 'A' ? set : other, &text);
        else
            buffer_add(&text, template, 1);
    buffer_free(&set->text);
    set->text = text;
    set->form = EXPRESSION;
}

void set_negate(struct set *set) {
    set->is_wide = true;
    if (set->form == EXPRESSION)
        make_expression(set, set, "(?:(?!A)[\\w\\W])");
    else
        set->form = set->form == MEMBERS ? NON_MEMBERS : MEMBERS;
}

/* Whether the result is a class whose text is that of both sets. */
static bool joins_texts(const struct set *set, enum set_operation operation,
                        const struct set *other) {
    if (operation == UNION)
        return set->form == MEMBERS && other->form == MEMBERS;
    if (operation == INTERSECTION)
        return set->form == NON_MEMBERS && other->form == NON_MEMBERS;
    return operation == DIFFERENCE && set->form == NON_MEMBERS && other->form == MEMBERS;
}

void set_combine(struct set *set, enum set_operation operation, struct set *other) {
    /* No alternatives overlap, so that a repetition of them has only one way to match. A positive
     * lookahead at the start would turn off PCRE2's skipping. */
    static const char *const TEMPLATES[] = {"(?>A|B)", "(?:(?!(?!B))A)", "(?:(?!B)A)",
                                            "(?:(?!B)A|(?!A)B)"};
    if (operation == UNION && set->form == MEMBERS && !set->text.length && !set->text.failed) {
        buffer_free(&set->text);
        *set = *other;
        return;
    }
    if (joins_texts(set, operation, other))
        buffer_add(&set->text, other->text.bytes, other->text.length);
    else
        make_expression(set, other, TEMPLATES[operation]);
    set->text.failed |= other->text.failed;
    set->is_wide |= other->is_wide && operation != DIFFERENCE;
    buffer_free(&other->text);
}
