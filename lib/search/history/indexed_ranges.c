#include "search/history/indexed_ranges.h"

#include "search/find/costs.h"

bool indexed_ranges_look_up(struct lookup *lookup, const dynsa_text *text, const dynsa_query *query,
                            double saving) {
    const struct segments *segments = &text->index.segments;
    if (text->index.cover.strings.lacking_keys || index_is_damaged(&text->index) ||
        saving < (query->route == BY_INDEX ? 1e-9 : SEARCH_COST) ||
        !(query->tokens
              ? lookup_spellings(lookup, segments, ALL_KEYS, query, walk_budget(query, saving))
              : lookup_start(lookup, segments, ALL_KEYS, query)))
        return false;
    return query->route == BY_INDEX || (double)lookup->keys * INDEXED_KEY_COST < saving;
}

struct indexed_range_visit {
    lost_start_visitor *visit;
    void *context;
};

static void visit_position(void *context, struct string_position position) {
    const struct indexed_range_visit *visit = context;
    const struct range_bins *bins = text_string_of_const(&position.string->base)->ranges;
    if (!bins)
        return;
    const struct link *bin = &bins->bin[position.offset / BIN_BYTES];
    for (const struct link *link = bin->next; link != bin; link = link->next) {
        const struct indexed_range *indexed = (const struct indexed_range *)link;
        const uint32_t within = position.offset - indexed->piece.offset;
        if (within < indexed->piece.length && indexed_range_is_current(indexed))
            visit->visit(visit->context, indexed, indexed->position + within);
    }
}

void indexed_ranges_visit(const struct lookup *lookup, lost_start_visitor *visit, void *context) {
    lookup_visit(lookup, visit_position, &(struct indexed_range_visit){visit, context});
}
