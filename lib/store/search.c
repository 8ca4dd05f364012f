/* Searching all histories, in slices.
 *
 *     CATALOGUING -> LISTING -> ENDED
 *
 * While it lists, the passages of the histories that it has read wait in a heap. It gives the
 * newest of them once no unread history can have a newer one. */
#include "base/heapsort.h"
#include "base/system/clock.h"
#include "search/passages/sameness.h"
#include "store/candidates.h"
#include "store/catalog/cataloguer.h"
#include "store/history/moving.h"
#include "store/history/nearby.h"
#include "store/ids.h"
#include "store/store.h"

/* A history with more passages stays open, and each is read only when its turn comes. */
enum { MOST_READ_EARLY = TUNED(256, 2) };

/* A history that has been read. */
struct searched_history {
    struct link link;
    uint64_t key;
    uint64_t earlier[MOST_EARLIER_NAMES]; /* the keys of the histories that it may be a copy of */
    size_t earlier_count;
    dynsa_text *text; /* null once all its passages are read */
    bool owns_text, is_removed;
    size_t path_bytes;
    char path[];
};

struct waiting_passage {
    int64_t time;
    size_t order;
    struct searched_history *history;
    dynsa_past_match range;
    char *bytes; /* null until it is read; then the rest is set too */
    size_t line;
    dynsa_match shown, match;
};

struct dynsa_store_search {
    struct store_search_link link;
    dynsa_store *store;
    enum { CATALOGUING, LISTING, SEARCH_ENDED } stage;
    struct search_scope scope;
    bool only_open_files;
    struct cataloguer cataloguer;
    struct link *next_document; /* of the store's open ones */
    struct candidate_histories candidates;
    struct nearby_files nearby;
    struct link histories;
    struct digest_set seen;         /* the keys that were read, and the passages that were given */
    dynsa_passage_search *passages; /* in the last of the histories, or null */
    struct waiting_passage *heap, given;
    size_t count, capacity, order;
    size_t unread;
    size_t query_count;
    const dynsa_query *queries[DYNSA_PASSAGE_QUERY_LIMIT];
};

static void release_text(struct searched_history *history) {
    if (history->owns_text)
        dynsa_text_free(history->text);
    history->text = NULL;
}

static void release_bytes(dynsa_store_search *search, struct waiting_passage *passage) {
    memory_free(&search->store->memory, passage->bytes, passage->range.length, 1);
    passage->bytes = NULL;
}

static void end_store_search(struct store_search_link *link) {
    dynsa_store_search *search = CONTAINER_OF(link, dynsa_store_search, link);
    if (search->stage == CATALOGUING)
        cataloguer_close(&search->cataloguer);
    search->stage = SEARCH_ENDED;
    dynsa_passage_search_free(search->passages);
    search->passages = NULL;
    for (struct link *at = search->histories.next; at != &search->histories; at = at->next)
        release_text(CONTAINER_OF(at, struct searched_history, link));
}

void dynsa_store_search_free(dynsa_store_search *search) {
    if (!search)
        return;
    struct memory *memory = &search->store->memory;
    end_store_search(&search->link);
    link_remove(&search->link.link);
    release_bytes(search, &search->given);
    for (size_t i = 0; i < search->count; i++)
        release_bytes(search, &search->heap[i]);
    while (!link_is_alone(&search->histories)) {
        struct searched_history *history =
            CONTAINER_OF(search->histories.next, struct searched_history, link);
        link_remove(&history->link);
        memory_free(memory, history, 1, sizeof *history + history->path_bytes);
    }
    memory_free(memory, search->heap, search->capacity, sizeof *search->heap);
    memory_free(memory, search->candidates.at, search->candidates.capacity,
                sizeof *search->candidates.at);
    digest_set_free(&search->seen, memory);
    varint_free_encoder(&search->nearby.found);
    varint_free_encoder(&search->scope.paths);
    memory_free(memory, search, 1, sizeof *search);
}

/* A file that is named may have its history under an earlier name. */
static dynsa_status add_to_scope(dynsa_store_search *search, const char *path) {
    char spelled[PATH_BYTES];
    dynsa_status status = path ? path_spell(path, spelled) : DYNSA_ERROR_ARGUMENT;
    if (status != DYNSA_OK)
        return status;
    encoder_append(&search->scope.paths, spelled, strlen(spelled) + 1);
    if (!search->only_open_files) {
        struct history history;
        history_init(&history, &search->store->folder, &search->store->options,
                     key_of_path(spelled));
        (void)history_read_path(&history, spelled);
        history_free(&history);
    }
    return search->scope.paths.failed ? DYNSA_ERROR_MEMORY : DYNSA_OK;
}

static bool has_lost_its_file(const dynsa_document *document) {
    return document->history.note.stamp.kind == REGULAR_FILE &&
           !history_stamp_now(&document->history).kind;
}

/* A file that was removed while it is open is searched as it is stored. */
static void store_removed_files(dynsa_store *store) {
    for (struct link *at = store->documents.next; at != &store->documents; at = at->next) {
        dynsa_document *document = CONTAINER_OF(at, dynsa_document, link);
        if (has_lost_its_file(document))
            (void)dynsa_document_store(document);
    }
}

dynsa_status dynsa_store_search_new(dynsa_store *store, const dynsa_query *const *queries,
                                    size_t count, const dynsa_store_filter *filter,
                                    dynsa_store_search **out) {
    const dynsa_store_filter own = filter ? *filter : (dynsa_store_filter){0};
    if (!store || !out || (!queries && count) || (!own.paths && own.path_count))
        return DYNSA_ERROR_ARGUMENT;
    if (count > DYNSA_PASSAGE_QUERY_LIMIT)
        return DYNSA_ERROR_LIMIT;
    dynsa_store_search *search = memory_alloc_zeroed(&store->memory, 1, sizeof *search);
    if (!search)
        return DYNSA_ERROR_MEMORY;
    search->store = store;
    search->stage = LISTING;
    search->link.end = end_store_search;
    search->only_open_files = own.only_open_files;
    search->scope = (struct search_scope){{.memory = &store->memory},
                                          own.since ? own.since : INT64_MIN,
                                          own.until ? own.until : INT64_MAX};
    search->nearby.found.memory = &store->memory;
    search->next_document = store->documents.next;
    link_init(&search->histories);
    list_append(&store->searches, &search->link.link);
    dynsa_status status = DYNSA_OK;
    for (; search->query_count < count; search->query_count++)
        if (!(search->queries[search->query_count] = queries[search->query_count]))
            status = DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK && !own.only_open_files) {
        store_prepare(store);
        store_removed_files(store);
    }
    for (size_t i = 0; status == DYNSA_OK && i < own.path_count; i++)
        status = add_to_scope(search, own.paths[i]);
    if (status == DYNSA_OK && !own.only_open_files) {
        search->stage = CATALOGUING;
        if (cataloguer_open(&search->cataloguer, &store->folder, &store->options) != DYNSA_OK)
            search->cataloguer.changed.count = 0;
    }
    if (status == DYNSA_OK)
        *out = search;
    else
        dynsa_store_search_free(search);
    return status;
}

/* A catalog that cannot be written costs only time. */
static dynsa_status go_on_cataloguing(dynsa_store_search *search) {
    dynsa_status status = cataloguer_step(&search->cataloguer);
    if (status == DYNSA_PENDING)
        return status;
    if (status == DYNSA_ERROR_FORMAT)
        (void)catalog_drop(&search->store->folder);
    cataloguer_close(&search->cataloguer);
    search->stage = LISTING;
    struct needed_grams needed;
    needed_grams_init(&needed, false);
    for (size_t i = 0; i < search->query_count; i++)
        needed_grams_add(&needed, search->queries[i]);
    status =
        candidates_collect(&search->candidates, &search->store->folder, &needed, &search->scope);
    return status == DYNSA_OK ? DYNSA_PENDING : status;
}

/* Notes that the search has met a pair of numbers. NOT_FOUND if it has met that pair before. */
static dynsa_status meet(dynsa_store_search *search, uint64_t key, uint64_t other) {
    const struct digest digest = {key, key_of_pair(key, other)};
    if (digest_set_has(&search->seen, digest))
        return DYNSA_NOT_FOUND;
    return digest_set_add(&search->seen, &search->store->memory, digest) ? DYNSA_OK
                                                                         : DYNSA_ERROR_MEMORY;
}

/* Starts to search a history for passages. With `owns_text`, it takes the text out of the history.
 */
static dynsa_status begin_passages(dynsa_store_search *search, struct history *history,
                                   bool owns_text) {
    const struct note *note = &history->note;
    const size_t path_bytes = strlen(note->path) + 1;
    struct searched_history *own =
        memory_alloc(&search->store->memory, 1, sizeof *own + path_bytes);
    if (!own)
        return DYNSA_ERROR_MEMORY;
    *own = (struct searched_history){.key = history->key,
                                     .earlier_count = note->earlier_count,
                                     .text = history->text,
                                     .owns_text = owns_text,
                                     .is_removed =
                                         note_kind_of(note, note->saved) == DYNSA_VERSION_REMOVED,
                                     .path_bytes = path_bytes};
    for (size_t i = 0; i < note->earlier_count; i++)
        own->earlier[i] = note->earlier[i].key;
    memcpy(own->path, note->path, path_bytes);
    list_append(&search->histories, &own->link);
    if (owns_text)
        history->text = NULL;
    return dynsa_passage_search_new(own->text, search->queries, search->query_count,
                                    &search->passages);
}

static dynsa_status read_open_file_history(dynsa_store_search *search) {
    dynsa_document *document = CONTAINER_OF(search->next_document, dynsa_document, link);
    search->next_document = search->next_document->next;
    if (!scope_has_path(&search->scope, document->history.note.path) ||
        (!search->only_open_files && document->info.has_past && has_lost_its_file(document)))
        return DYNSA_OK;
    dynsa_status status = dynsa_document_refresh(document);
    if (status != DYNSA_ERROR_MEMORY && document->has_read)
        status = meet(search, document->history.key, 0);
    return status == DYNSA_ERROR_MEMORY ? status
                                        : begin_passages(search, &document->history, false);
}

/* Puts the history of the file's new name in the place of this one, if the file is found. The
 * folders around it are searched only until its removal is stored. */
static dynsa_status follow_missing(dynsa_store_search *search, struct history *history) {
    char path[PATH_BYTES];
    if (!history_find_new_name(history, path) &&
        (!history->note.stamp.kind ||
         !nearby_files_find(&search->nearby, history->folder->memory, &history->note, path)))
        return DYNSA_OK;
    char spelled[PATH_BYTES];
    struct history moved;
    dynsa_status status = path_spell(path, spelled);
    history_init(&moved, history->folder, history->options, key_of_path(spelled));
    if (status == DYNSA_OK)
        status = history_read(&moved);
    if (status == DYNSA_OK)
        status = history_move(history, &moved, spelled);
    history_free(status == DYNSA_OK ? history : &moved);
    if (status != DYNSA_OK)
        return status == DYNSA_ERROR_MEMORY ? status : DYNSA_OK;
    *history = moved;
    return meet(search, moved.key, 0) == DYNSA_ERROR_MEMORY ? DYNSA_ERROR_MEMORY : DYNSA_OK;
}

/* Brings a history up to date with its file. A removal is stored, so that it keeps its date. No
 * other change is stored, since it could be private. A file that cannot be read is taken to be as
 * it was. */
static dynsa_status catch_up_stored(dynsa_store_search *search, struct history *history) {
    struct file_stamp stamp = history_stamp_now(history);
    dynsa_status status = DYNSA_OK;
    if (!stamp.kind && !(note_event_of(&history->note, history->note.saved) & MOVED_AWAY)) {
        status = follow_missing(search, history);
        stamp = history_stamp_now(history);
    }
    if (status != DYNSA_OK || stamp.kind == SPECIAL_FILE ||
        stamps_equal(&stamp, &history->note.stamp))
        return status;
    status = history_catch_up(history, &stamp, NULL);
    if (status == DYNSA_OK && !stamp.kind)
        (void)history_write(history);
    return status == DYNSA_ERROR_MEMORY || status == DYNSA_ERROR_FORMAT ? status : DYNSA_OK;
}

/* Takes a history back to before its file moved to another history's name, since that move lost
 * nothing. */
static dynsa_status undo_moving_away(struct history *history) {
    const dynsa_version_info saved = version_info_of(history->text, history->note.saved);
    if (!(note_event_of(&history->note, saved.version) & MOVED_AWAY) ||
        saved.parent == DYNSA_NO_VERSION)
        return DYNSA_OK;
    return dynsa_text_checkout(history->text, saved.parent);
}

static dynsa_status read_candidate(dynsa_store_search *search) {
    struct history history;
    history_init(&history, &search->store->folder, &search->store->options,
                 search->candidates.at[--search->candidates.count].key);
    dynsa_status status = meet(search, history.key, 0);
    if (status == DYNSA_OK)
        status = history_read(&history);
    search->unread += history.damaged.kind != NO_ENTRY;
    if (status == DYNSA_OK && history.text && scope_has_path(&search->scope, history.note.path)) {
        status = catch_up_stored(search, &history);
        if (status == DYNSA_OK)
            status = undo_moving_away(&history);
        if (status == DYNSA_OK)
            status = begin_passages(search, &history, true);
    }
    history_free(&history);
    return status;
}

static dynsa_status read_waiting(dynsa_store_search *search, struct waiting_passage *passage) {
    const dynsa_text *text = passage->history->text;
    const dynsa_past_match range = passage->range;
    dynsa_past_match line;
    passage->bytes = memory_alloc(&search->store->memory, range.length, 1);
    dynsa_status status = passage->bytes
                              ? dynsa_text_read_version(text, range.version, range.offset,
                                                        range.length, passage->bytes)
                              : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK)
        status = passage_line_number(text, range, &passage->line);
    if (status == DYNSA_OK)
        status = dynsa_text_passage_line(
            text, range, search->query_count ? search->queries[0] : NULL, &line, &passage->match);
    if (status != DYNSA_OK) {
        release_bytes(search, passage);
        return status;
    }
    passage->shown = (dynsa_match){line.offset - range.offset, line.length};
    passage->match.offset -= range.offset;
    return DYNSA_OK;
}

static bool is_given_later(const void *first, const void *second) {
    const struct waiting_passage *a = first;
    const struct waiting_passage *b = second;
    return a->time != b->time ? a->time < b->time : a->order > b->order;
}

static dynsa_status add_waiting(dynsa_store_search *search, struct waiting_passage passage,
                                bool reads) {
    struct waiting_passage *heap = memory_grow(&search->store->memory, search->heap,
                                               &search->capacity, search->count + 1, sizeof *heap);
    if (!heap)
        return DYNSA_ERROR_MEMORY;
    search->heap = heap;
    const dynsa_status status = reads ? read_waiting(search, &passage) : DYNSA_OK;
    if (status != DYNSA_OK)
        return status;
    size_t at = search->count++;
    for (; at && is_given_later(&heap[(at - 1) / 2], &passage); at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = passage;
    return DYNSA_OK;
}

static dynsa_status go_on_with_passages(dynsa_store_search *search, uint64_t microseconds) {
    struct searched_history *history =
        CONTAINER_OF(search->histories.previous, struct searched_history, link);
    dynsa_status status = dynsa_passage_search_advance(search->passages, microseconds);
    if (status == DYNSA_PENDING)
        return status;
    size_t total = 0;
    if (status == DYNSA_OK)
        status = dynsa_passage_search_find(search->passages, 0, NULL, 0, &total);
    for (size_t i = 0; status == DYNSA_OK && i < total; i++) {
        struct waiting_passage passage = {.order = search->order++, .history = history};
        status = dynsa_passage_search_find(search->passages, i, &passage.range, 1, &total);
        if (status == DYNSA_OK)
            status = passage_time(history->text, passage.range, &passage.time);
        if (status == DYNSA_OK && passage.time >= search->scope.since &&
            passage.time <= search->scope.until)
            status = add_waiting(search, passage, total <= MOST_READ_EARLY);
    }
    dynsa_passage_search_free(search->passages);
    search->passages = NULL;
    if (total <= MOST_READ_EARLY)
        release_text(history);
    return status;
}

/* NOT_FOUND if a passage was given before. That happens when a history is read again after another
 * was moved into it, and when a copy of a history has the same deletion at the same time. */
static dynsa_status meet_passage(dynsa_store_search *search, const struct waiting_passage *passage,
                                 struct digest digest) {
    const struct searched_history *history = passage->history;
    const uint64_t deletion = key_of_pair(digest.low, (uint64_t)passage->time);
    dynsa_status status = meet(search, history->key, digest.low);
    for (size_t i = 0; status == DYNSA_OK && i < history->earlier_count; i++)
        if (history->earlier[i] != history->key)
            status = meet(search, history->earlier[i], deletion);
    return status == DYNSA_OK ? meet(search, history->key, deletion) : status;
}

/* Gives the newest waiting passage. NOT_FOUND if a copy of its history has given the same, or if an
 * open text has forgotten it. */
static dynsa_status give_newest(dynsa_store_search *search, dynsa_lost_passage *out) {
    struct waiting_passage *given = &search->given;
    release_bytes(search, given);
    *given = search->heap[0];
    search->heap[0] = search->heap[--search->count];
    sift_item((uint8_t *)search->heap, 0, search->count, sizeof *search->heap, is_given_later);
    dynsa_status status = given->bytes ? DYNSA_OK : read_waiting(search, given);
    if (status != DYNSA_OK)
        return status;
    struct reader reader = reader_of_bytes((const uint8_t *)given->bytes, given->range.length);
    const struct digest digest = sameness_digest(&reader, (struct range){0, given->range.length});
    status = meet_passage(search, given, digest);
    if (status != DYNSA_OK)
        return status;
    *out = (dynsa_lost_passage){.is_removed = given->history->is_removed,
                                .path = given->history->path,
                                .time = given->time,
                                .line = given->line,
                                .bytes = given->bytes,
                                .length = given->range.length,
                                .shown = given->shown,
                                .match = given->match};
    id_write(given->history->key, digest, out->id);
    return DYNSA_OK;
}

/* One step of a search: DYNSA_OK if it has set `out`, PENDING if there is more to do, and NOT_FOUND
 * at the end. */
static dynsa_status store_search_step(dynsa_store_search *search, uint64_t deadline,
                                      dynsa_lost_passage *out) {
    const struct candidate_histories *candidates = &search->candidates;
    dynsa_status status = DYNSA_OK;
    if (search->stage != LISTING)
        return search->stage == CATALOGUING ? go_on_cataloguing(search) : DYNSA_NOT_FOUND;
    if (search->passages)
        status = go_on_with_passages(search, clock_time_left(deadline));
    else if (search->next_document != &search->store->documents)
        status = read_open_file_history(search);
    else if (candidates->count && (!search->count || candidates->at[candidates->count - 1].latest >
                                                         search->heap[0].time))
        status = read_candidate(search);
    else if (!search->count)
        return DYNSA_NOT_FOUND;
    else if ((status = give_newest(search, out)) == DYNSA_OK)
        return DYNSA_OK;
    search->unread += status == DYNSA_ERROR_FORMAT || status == DYNSA_ERROR_IO;
    return status == DYNSA_ERROR_MEMORY || status == DYNSA_ERROR_LIMIT ? status : DYNSA_PENDING;
}

dynsa_status dynsa_store_search_next(dynsa_store_search *search, uint64_t microseconds,
                                     dynsa_lost_passage *out) {
    if (!search || !out)
        return DYNSA_ERROR_ARGUMENT;
    const uint64_t deadline = clock_deadline(microseconds);
    dynsa_status status = store_search_step(search, deadline, out);
    while (status == DYNSA_PENDING && !clock_has_passed(deadline))
        status = store_search_step(search, deadline, out);
    if (status != DYNSA_OK && status != DYNSA_PENDING)
        end_store_search(&search->link);
    return status;
}

size_t dynsa_store_search_unread(const dynsa_store_search *search) {
    return search ? search->unread : 0;
}
