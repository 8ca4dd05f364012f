#include "search/history/passages.h"

#include "search/find/costs.h"

bool passages_look_up(struct lookup *lookup, const dynsa_text *text, const dynsa_query *query,
                      double saving) {
    const struct segments *segments = &text->index.segments;
    if (text->index.cover.strings.lacking_keys || index_is_damaged(&text->index) ||
        saving < (query->route == BY_INDEX ? 1e-9 : SEARCH_COST) ||
        !(query->tokens
              ? lookup_spellings(lookup, segments, ALL_KEYS, query, walk_budget(query, saving))
              : lookup_start(lookup, segments, ALL_KEYS, query)))
        return false;
    return query->route == BY_INDEX || (double)lookup->keys * PASSAGE_KEY_COST < saving;
}

struct passage_visit {
    lost_start_visitor *visit;
    void *context;
};

static void visit_position(void *context, struct string_position position) {
    const struct passage_visit *visit = context;
    const struct passage_bins *bins = text_string_of_const(&position.string->base)->passages;
    if (!bins)
        return;
    const struct link *bin = &bins->bin[position.offset / BIN_BYTES];
    for (const struct link *link = bin->next; link != bin; link = link->next) {
        const struct passage *passage = (const struct passage *)link;
        const uint32_t within = position.offset - passage->piece.offset;
        if (within < passage->piece.length && passage_is_current(passage))
            visit->visit(visit->context, passage, passage->position + within);
    }
}

void passages_visit(const struct lookup *lookup, lost_start_visitor *visit, void *context) {
    lookup_visit(lookup, visit_position, &(struct passage_visit){visit, context});
}
