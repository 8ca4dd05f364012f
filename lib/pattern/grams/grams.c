#include "pattern/grams/grams.h"

#include "buffer/unicode/unicode.h"
#include "buffer/unicode/utf8.h"

enum { GREEK_IOTA = 0x3B9 };

/* An iota may be the folded form of a mark, so it is dropped as marks are. */
struct loose_form gram_fold(uint32_t code) {
    struct loose_form form = {{code}, 1};
    for (unsigned round = 0; round < 2; round++) {
        struct loose_form next = {.count = 0};
        for (uint32_t i = 0; i < form.count; i++) {
            const struct loose_form parts = loose_form_of(form.codes[i]);
            for (uint32_t j = 0; j < parts.count; j++) {
                const struct expansion folded = unicode_fold_fully(parts.codes[j]);
                for (uint32_t k = 0; k < folded.count && next.count < LONGEST_LOOSE_FORM; k++) {
                    const uint32_t own = folded.codes[k] == DOTLESS_I ? 'i' : folded.codes[k];
                    if (own != GREEK_IOTA && !unicode_is_mark(own) && !loose_is_ignorable(own))
                        next.codes[next.count++] = own;
                }
            }
        }
        form = next;
    }
    return form;
}

size_t gram_fold_to_bytes(uint32_t code, uint8_t out[LONGEST_FOLDED]) {
    if (code < 0x80 || code >= INVALID_BYTE) {
        out[0] = code < 0x80 ? (uint8_t)code : ' ';
        return 1;
    }
    const struct loose_form form = gram_fold(code);
    size_t length = 0;
    for (uint32_t i = 0; i < form.count; i++)
        length += utf8_write(form.codes[i], out + length);
    return length;
}
