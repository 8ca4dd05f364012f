#include "buffer/unicode/word_rule.h"

#include "base/options.h"
#include "buffer/unicode/unicode.h"
#include "buffer/unicode/utf8.h"

#include <string.h>

static uint32_t kind_by_ranges(const dynsa_words *rule, uint32_t code) {
    size_t low = 0;
    for (size_t high = rule->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (rule->ranges[middle].last < code)
            low = middle + 1;
        else
            high = middle;
    }
    if (low < rule->count && rule->ranges[low].first <= code)
        return rule->ranges[low].kind;
    return unicode_is_word(code);
}

uint32_t word_rule_kind(const dynsa_words *rule, uint32_t code) {
    if (!rule)
        return unicode_is_word(code);
    return code < COUNT_OF(rule->ascii_kinds) ? rule->ascii_kinds[code]
                                              : kind_by_ranges(rule, code);
}

bool word_rule_joins(const dynsa_words *rule, uint32_t before, uint32_t after) {
    return !rule || word_rule_kind(rule, before) == word_rule_kind(rule, after) ||
           unicode_is_mark(after) ||
           (unicode_is_mark(before) && word_rule_kind(rule, before) != USUAL_WORD_KIND);
}

dynsa_status dynsa_words_new(const dynsa_options *options, const dynsa_word_range *ranges,
                             size_t count, dynsa_words **out) {
    dynsa_options settings;
    if (count > DYNSA_WORD_RANGE_LIMIT)
        return DYNSA_ERROR_LIMIT;
    if (!out || (!ranges && count) || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    for (size_t i = 0; i < count; i++)
        if (ranges[i].first > ranges[i].last || ranges[i].last >= INVALID_BYTE ||
            (i && ranges[i].first <= ranges[i - 1].last))
            return DYNSA_ERROR_ARGUMENT;
    struct memory memory = memory_open(settings.allocator);
    dynsa_words *rule = memory_alloc(&memory, 1, sizeof *rule + count * sizeof *ranges);
    if (!rule)
        return DYNSA_ERROR_MEMORY;
    rule->memory = memory;
    rule->count = count;
    if (count)
        memcpy(rule->ranges, ranges, count * sizeof *ranges);
    for (uint32_t code = 0; code < COUNT_OF(rule->ascii_kinds); code++)
        rule->ascii_kinds[code] = kind_by_ranges(rule, code);
    rule->ascii_kinds[0] = rule->ascii_kinds['\n'] = rule->ascii_kinds['\r'] = NO_WORD_KIND;
    *out = rule;
    return DYNSA_OK;
}

void dynsa_words_free(dynsa_words *words) {
    if (words)
        memory_free(&words->memory, words, 1, words->memory.used);
}
