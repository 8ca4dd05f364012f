/* The definition of the public dynsa_words. A null one is the default rule. */
#ifndef DYNSA_BUFFER_UNICODE_WORD_RULE_H
#define DYNSA_BUFFER_UNICODE_WORD_RULE_H

#include "base/memory.h"

#include <dynsa/words.h>

enum { NO_WORD_KIND, USUAL_WORD_KIND };

struct dynsa_words {
    struct memory memory;
    uint32_t ascii_kinds[0x80];
    size_t count;
    dynsa_word_range ranges[];
};

INTERNAL uint32_t word_rule_kind(const dynsa_words *rule, uint32_t code);

/* Whether two word characters that stand side by side are in one word. */
INTERNAL bool word_rule_joins(const dynsa_words *rule, uint32_t before, uint32_t after);

#endif
