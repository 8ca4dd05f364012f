/* Searching history: the occurrences in old versions that their steps break.
 *
 * A change owns the starts from the end of the change before it to its own end. An occurrence there
 * is broken if it reaches past the change's start. losses/losses.h tells how these are recorded. */
#include "find/costs.h"
#include "find/lookup.h"
#include "history/newest.h"
#include "scan/scanner.h"
#include "text/past.h"

struct dig {
    const dynsa_text *text;
    const dynsa_query *query;
    size_t wanted; /* a search in order can stop at this many */
    struct newest found;
    const struct version *version; /* that the scanner is on */
    struct scanner scanner;
    struct lookup lookup;
};

enum { BATCH = TUNED(128, 2) };

static struct reader *turn_to(struct dig *dig, const struct version *version) {
    if (dig->version != version)
        scanner_use(&dig->scanner, reader_of_rope(version->rope));
    dig->version = version;
    return &dig->scanner.reader;
}

/* Adds the occurrences that start in a range of a version and end after `cut`. */
static void scan_version(struct dig *dig, const struct version *version, struct stretch range,
                         size_t cut) {
    turn_to(dig, version);
    dynsa_match batch[BATCH];
    for (size_t count = BATCH; count == BATCH && dig->found.count < dig->wanted;) {
        struct collector collector = scanner_collector(&dig->scanner);
        const bool only_count = !dig->found.capacity && range.from >= cut;
        if (!only_count) {
            collector.out = batch;
            collector.capacity = BATCH;
        }
        scan(&dig->scanner, range.from, range.to, &collector);
        dig->found.count += only_count ? collector.count : 0;
        count = only_count ? 0 : collector.count;
        for (size_t i = 0; i < count; i++)
            if (batch[i].offset + batch[i].length > cut)
                newest_add(&dig->found,
                           (dynsa_past_match){version->number, batch[i].offset, batch[i].length});
        range.from = collector.last.offset + 1;
    }
}

/* Reads a version around each change, and with `inside` also all that the change removes. */
static void scan_departure(struct dig *dig, struct departure departure, bool inside) {
    for (size_t i = 0, owned = 0; i < departure.changes.count && dig->found.count < dig->wanted;
         i++) {
        const dynsa_match range = departure_range(departure, i);
        const size_t reach =
            query_reach_back(dig->query, turn_to(dig, departure.version), range.offset);
        const size_t from = max_size(owned, reach);
        owned = range.offset + range.length;
        scan_version(dig, departure.version, (struct stretch){from, inside ? owned : range.offset},
                     range.offset);
    }
}

static void scan_everything(struct dig *dig) {
    const struct versions *versions = &dig->text->versions;
    for (size_t i = versions->count; i-- > 0 && dig->found.count < dig->wanted;)
        scan_departure(dig, text_departure(dig->text, versions_at(versions, i)), true);
}

/* An occurrence that the record has told of, unless the flags have more to say. */
static void add_start(struct dig *dig, const struct loss *loss, size_t position, bool verify) {
    const struct version *version = step_end(loss->step, loss->side);
    if (verify || dig->query->tokens || dig->query->flags & DYNSA_WHOLE_WORD)
        scan_version(dig, version, (struct stretch){position, position + 1}, 0);
    else
        newest_add(&dig->found, (dynsa_past_match){version->number, position, dig->query->length});
}

static void add_passages(void *context, struct spot spot) {
    struct dig *dig = context;
    const struct string *string = spot.string;
    const uint32_t offset = spot.offset;
    if (!string->passages)
        return;
    const struct link *bin = &string->passages->bin[offset / BIN_BYTES];
    for (const struct link *link = bin->next; link != bin; link = link->next) {
        const struct passage *passage = (const struct passage *)link;
        const uint32_t within = offset - passage->piece.offset;
        if (within < passage->piece.length && loss_counts(passage->loss))
            add_start(dig, passage->loss, passage->position + within, dig->lookup.verify);
    }
}

/* For an exact pattern that fits the scars' context. */
static void scan_sheet(struct dig *dig, const struct sheet *sheet) {
    const struct scar *scar = sheet->scars;
    dynsa_match batch[BATCH];
    for (size_t from = 0, count = BATCH; count == BATCH;
         from = count ? batch[count - 1].offset + 1 : 0) {
        struct collector collector = {.out = batch, .capacity = BATCH};
        dig->version = NULL;
        scanner_use(&dig->scanner, reader_of_bytes(sheet->bytes, sheet->used));
        scan(&dig->scanner, from, sheet->used, &collector);
        count = collector.count;
        for (size_t i = 0; i < count; i++) {
            while (batch[i].offset >= (size_t)scar->offset + scar->length)
                scar++;
            const size_t start = batch[i].offset - scar->offset;
            const size_t end = start + batch[i].length;
            if (start < scar->starts && end > scar->intact && end <= scar->length &&
                loss_counts(scar->loss))
                add_start(dig, scar->loss, scar->position + start, false);
        }
    }
}

/* For any other query: the scars only tell where to read their versions. */
static void visit_sheet(struct dig *dig, const struct sheet *sheet) {
    for (const struct scar *scar = sheet->scars; scar < sheet->scars + sheet->count; scar++)
        if (loss_counts(scar->loss))
            scan_version(
                dig, step_end(scar->loss->step, scar->loss->side),
                (struct stretch){scar->position + scar->intact, scar->position + scar->starts}, 0);
}

static bool fits_scars(const dynsa_query *query) {
    return !query->tokens && query->length <= CONTEXT;
}

static void use_records(struct dig *dig) {
    const dynsa_text *text = dig->text;
    const struct losses *losses = &text->losses;
    const bool fits = fits_scars(dig->query);
    dig->wanted = SIZE_MAX;
    scan_departure(dig, text_departure(text, text->versions.current), true);
    for (struct link *link = losses->owed.next; link != &losses->owed; link = link->next)
        scan_departure(dig, step_departure(CONTAINER_OF(link, struct version, owed)), true);
    for (size_t i = 1; !fits && i < text->versions.count; i++)
        if (link_is_alone(&versions_at(&text->versions, i)->owed))
            scan_departure(dig, step_departure(versions_at(&text->versions, i)), false);
    for (const struct link *link = losses->sheets.next; link != &losses->sheets; link = link->next)
        (fits ? scan_sheet : visit_sheet)(dig, (const struct sheet *)link);
    lookup_visit(&dig->lookup, add_passages, dig);
}

/* Looks the query up, and tells whether the records are the cheaper way. */
static bool records_pay(struct dig *dig) {
    const dynsa_query *query = dig->query;
    const struct index *index = &dig->text->index;
    const struct losses *losses = &dig->text->losses;
    const double saving = (double)losses->passage_bytes * byte_cost(query) +
                          (fits_scars(query) ? (double)losses->scar_count * 2 * RANGE_COST : 0);
    lookup_begin(&dig->lookup, query, ALL_KEYS, false);
    if (query->route == BY_SCAN)
        return false;
    if (losses->passage_bytes &&
        !(query->tokens ? lookup_spellings(&dig->lookup, &index->shards, ALL_KEYS, query,
                                           walk_budget(query, saving))
                        : lookup_start(&dig->lookup, &index->shards, ALL_KEYS, query)))
        return false;
    /* A search in order stops early if many of the suffixes are likely to be lost ones. */
    const double suffixes = (double)dig->lookup.keys;
    const double lost = (double)losses->passage_bytes;
    const double likely = suffixes * lost / (lost + (double)rope_length(dig->text->rope) + 1);
    const double share = (double)dig->wanted < likely ? (double)dig->wanted / likely : 1;
    return query->route == BY_INDEX || suffixes * 15 < saving * share;
}

static dynsa_status dig_up(const dynsa_text *text, const dynsa_query *query, size_t wanted,
                           struct newest *found) {
    if (!text || !query)
        return DYNSA_ERROR_ARGUMENT;
    if (!query->length)
        return DYNSA_OK;
    struct dig dig;
    dig.text = text;
    dig.query = query;
    dig.wanted = wanted;
    dig.found = *found;
    dig.version = NULL;
    if (!scanner_open(&dig.scanner, query, text->memory.allocator))
        return DYNSA_ERROR_MEMORY;
    if (records_pay(&dig))
        use_records(&dig);
    else
        scan_everything(&dig);
    scanner_close(&dig.scanner);
    *found = dig.found;
    return DYNSA_OK;
}

dynsa_status dynsa_text_find_history(const dynsa_text *text, const dynsa_query *query,
                                     dynsa_past_match *out, size_t capacity, size_t *found) {
    struct newest newest = {out, capacity, 0};
    const dynsa_status status =
        found && (out || !capacity) ? dig_up(text, query, capacity, &newest) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *found = newest_sort(&newest);
    return status;
}

dynsa_status dynsa_text_count_history(const dynsa_text *text, const dynsa_query *query,
                                      size_t *count) {
    struct newest newest = {NULL, 0, 0};
    const dynsa_status status =
        count ? dig_up(text, query, SIZE_MAX, &newest) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        *count = newest.count;
    return status;
}
