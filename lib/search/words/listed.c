#include "search/words/listed.h"

#include "pattern/query/spellings.h"

bool listed_can_spell(const dynsa_query *query) {
    struct cases cases;
    bool spelled = query->simple;
    for (uint32_t i = 0; spelled && query->tokens && i < query->length; i++)
        spelled = spellings_of_symbol(query, i, &cases);
    return spelled;
}

struct spelling_walk {
    const struct word_tree *tree;
    const dynsa_query *query;
    word_visitor *visit;
    void *context;
    uint8_t bytes[LONGEST_WORD + 4];
};

/* Continues a spelling of the first symbols, which has so many bytes. */
static void spell_on(struct spelling_walk *walk, uint32_t symbols, size_t length) {
    if (symbols == walk->query->length) {
        walk->visit(walk->context, (struct word){walk->bytes, length});
        return;
    }
    struct cases cases;
    (void)spellings_of_symbol(walk->query, symbols, &cases);
    for (const struct spelling *spelling = cases.at; spelling < cases.at + cases.count;
         spelling++) {
        const struct word longer = {walk->bytes, length + spelling->length};
        memcpy(walk->bytes + length, spelling->bytes, sizeof spelling->bytes);
        if (longer.length <= LONGEST_WORD &&
            (cases.count == 1 || word_tree_has_prefix(walk->tree, longer)))
            spell_on(walk, symbols + 1, longer.length);
    }
}

void listed_visit_spellings(const struct word_tree *tree, const dynsa_query *query,
                            word_visitor *visit, void *context) {
    spell_on(&(struct spelling_walk){tree, query, visit, context, {0}}, 0, 0);
}

/* Whether every spelling of a query is a word that a list would have. A rule may give the cases of
 * a letter different kinds. */
static bool is_one_word(const dynsa_query *query) {
    if (query->length > (query->tokens ? LONGEST_WORD / 4 : LONGEST_WORD) ||
        (query->tokens && query->words))
        return false;
    struct reader reader = reader_of_bytes(query->bytes, query->length);
    uint32_t before = 0;
    for (size_t at = 0; at < query->length;) {
        const struct character next =
            query->tokens ? (struct character){query->tokens[at], 1} : utf8_read(&reader, at);
        if (word_rule_kind(query->words, next.code) == NO_WORD_KIND ||
            (at && !word_rule_joins(query->words, before, next.code)))
            return false;
        before = next.code;
        at += next.length;
    }
    return true;
}

/* A sum of counts and corrections. It wraps around while it is below 0. */
struct word_total {
    struct scanner *scanner;
    const struct word_tree *tree;
    size_t count;
};

static void add_scanned_matches(void *context, struct reader *reader, struct range starts,
                                int sign) {
    struct word_total *total = context;
    scanner_use(total->scanner, *reader);
    struct collector found = scanner_collector(total->scanner);
    scanner_scan(total->scanner, starts.from, starts.to, &found);
    total->count += sign > 0 ? found.count : -found.count;
}

static void add_listed_word(void *context, struct word word) {
    struct word_total *total = context;
    total->count += word_tree_count(total->tree, word);
}

bool listed_count(const dynsa_text *text, struct scanner *scanner, size_t most_lag, size_t *count) {
    const dynsa_query *query = scanner->query;
    if (text->words.state != WORDS_LISTED || query->words != text->words.rule ||
        (query->flags & (DYNSA_WHOLE_WORD | DYNSA_UNSPACED_WORDS)) != DYNSA_WHOLE_WORD ||
        !is_one_word(query) || !listed_can_spell(query) ||
        word_list_lag(&text->words, text->rope) > most_lag)
        return false;
    struct word_total total = {scanner, NULL, 0};
    total.tree = word_list_read(&text->words, text->rope, add_scanned_matches, &total);
    scanner_use(scanner, reader_of_rope(text->rope));
    if (total.tree)
        listed_visit_spellings(total.tree, query, add_listed_word, &total);
    *count = total.count;
    return true;
}
