#include "grep/index/joining.h"

#include "common/parallel.h"
#include "grep/index/checking.h"
#include "grep/index/indexed_files.h"
#include "grep/index/saved_listings.h"
#include "grep/index/walked_files.h"

#include <stdatomic.h>
#include <string.h>

struct joining {
    struct file_list *file_list;
    const struct index_question *question; /* or null */
    struct walk walk;
    struct buffer walked; /* see walked_files.h */
    struct indexed_files indexed;
    struct buffer entries; /* the list's, while they grow */
    bool checks_early;     /* the index's files are checked during the walk */
    bool has_consulted, has_answer;
    bool failed, walk_failed; /* apart, since two threads set them */
    size_t opener;            /* the number of the thread that opens the index */
    atomic_size_t checkable;  /* how many files may be checked */
    atomic_size_t next_page;  /* of those, which no thread has taken */
};

static bool trusts_index(const struct joining *joining) {
    return joining->question && joining->question->trusts;
}

/* Opens the index if there is one, lists its files, and puts the question to it. */
static void consult_index(struct joining *joining) {
    struct place *place = joining->file_list->place;
    joining->has_consulted = true;
    if (!place->has_index || !cache_open(&place->cache))
        return;
    joining->failed =
        !indexed_files_list(&joining->indexed, place, trusts_index(joining) ? INDEXED : UNCHECKED);
    joining->file_list->index_files = joining->indexed.count;
    atomic_store(&joining->checkable, joining->checks_early ? joining->indexed.count : 0);
    if (!joining->indexed.count || !joining->question || !joining->question->query)
        return;
    const dynsa_status status = indexed_files_search(&joining->indexed, joining->question->query,
                                                     &joining->file_list->ranges);
    place->cache.is_damaged |= status == DYNSA_ERROR_FORMAT;
    joining->has_answer = status == DYNSA_OK;
}

/* Takes the next page of the files that may be checked. False if there is none. */
static bool take_page(struct joining *joining, size_t *page) {
    const size_t count = atomic_load(&joining->checkable);
    return count && (*page = atomic_fetch_add(&joining->next_page, 1)) * PAGE_FILES < count;
}

static void walk_or_consult(void *context, size_t number) {
    struct joining *joining = context;
    if (number == joining->opener && !joining->has_consulted)
        consult_index(joining);
    if (number == 0) {
        saved_listings_load(joining->file_list->place);
        joining->walk_failed = !walk_tree(&joining->walk) || joining->walked.failed;
    }
    for (size_t page = 0; take_page(joining, &page);)
        indexed_files_check(&joining->indexed, joining->file_list, page);
}

/* Makes an unchanged file ON_DISK if the index has no answer for it. */
static void settle(const struct joining *joining, struct entry *entry) {
    const struct index_question *question = joining->question;
    if (entry->state == INDEXED &&
        (entry->tag & LEFT_OUT ||
         (question && !(joining->has_answer && question->can_answer(question->context, entry)))))
        entry->state = ON_DISK;
}

/* Adds a file of the index. `stamp` is the file's present one, or 0 if that is not known. */
static void add_indexed(struct joining *joining, struct entry entry, uint64_t stamp) {
    if (entry.state == UNCHECKED && stamp)
        entry.state = entry_has_stamp(&entry, stamp) ? INDEXED : CHANGED;
    settle(joining, &entry);
    if (joining->question && joining->question->drops && entry_is_ruled_out(&entry))
        joining->file_list->dropped++;
    else
        buffer_add_inline(&joining->entries, &entry, sizeof entry);
}

/* Adds a file that the index lacks or should not have. Its key stays null until take_entries. */
static void add_unindexed(struct joining *joining, const struct walked_cursor *walked) {
    const bool is_new = walked->is_usual && joining->file_list->place->cache.index;
    const struct entry entry = {.state = is_new ? CHANGED : ON_DISK};
    buffer_add_inline(&joining->entries, &entry, sizeof entry);
    buffer_add_inline(&joining->file_list->keys, walked->key.bytes, walked->key.length + 1);
}

/* Both the walk's files and the index's are in the order of their keys. */
static void join(struct joining *joining) {
    const bool is_whole = choice_is_usual(joining->walk.choice);
    struct indexed_cursor cursor = {.files = &joining->indexed};
    struct walked_cursor walked = {.notes = &joining->walked};
    const struct entry *known = indexed_cursor_next(&cursor);
    for (bool has_walked = walked_cursor_next(&walked); known || has_walked;) {
        const int order = !known ? 1 : !has_walked ? -1 : strcmp(known->key, walked.key.bytes);
        if (order == 0 && walked.is_usual)
            add_indexed(joining, *known, walked.stamp);
        else if (order >= 0)
            add_unindexed(joining, &walked);
        else if (is_whole)
            buffer_add(&joining->file_list->gone, (const void *)&known->key, sizeof known->key);
        if (order <= 0)
            known = indexed_cursor_next(&cursor);
        if (order >= 0)
            has_walked = walked_cursor_next(&walked);
    }
    joining->failed |= walked.key.failed;
    buffer_free(&walked.key);
}

static void add_all_indexed(struct joining *joining) {
    struct indexed_cursor cursor = {.files = &joining->indexed};
    for (const struct entry *known = NULL; (known = indexed_cursor_next(&cursor));)
        add_indexed(joining, *known, 0);
}

/* Hands the entries to the list, and points those with no key at theirs, which no longer move. */
static void take_entries(struct joining *joining) {
    struct file_list *file_list = joining->file_list;
    const char *key = file_list->keys.bytes;
    joining->failed |= joining->entries.failed || file_list->keys.failed || file_list->gone.failed;
    file_list->entries = (void *)joining->entries.bytes;
    file_list->count = joining->failed ? 0 : joining->entries.length / sizeof *file_list->entries;
    for (size_t i = 0; i < file_list->count; i++) {
        if (!file_list->entries[i].key) {
            file_list->entries[i].key = key;
            key += strlen(key) + 1;
        }
    }
}

static void check_entries(void *context, size_t number) {
    (void)number;
    struct joining *joining = context;
    const struct file_list *file_list = joining->file_list;
    for (size_t page = 0; take_page(joining, &page);) {
        struct entry *entries = file_list->entries + page * PAGE_FILES;
        const size_t count = smaller(PAGE_FILES, file_list->count - page * PAGE_FILES);
        checking_run(file_list, entries, count);
        for (size_t i = 0; i < count; i++)
            settle(joining, &entries[i]);
    }
}

/* Checks the files that were not checked early, and whose stamps the walk did not know. */
static void check_the_rest(struct joining *joining) {
    enum { FILES_PER_THREAD = 1024 };
    const size_t unchecked = file_list_count(joining->file_list, UNCHECKED);
    if (!unchecked)
        return;
    atomic_store(&joining->checkable, joining->file_list->count);
    atomic_store(&joining->next_page, 0);
    parallel_run(check_entries, joining,
                 smaller(parallel_thread_count(), unchecked / FILES_PER_THREAD + 1));
}

static void walk_and_join(struct joining *joining) {
    const struct place *place = joining->file_list->place;
    const struct choice *choice = joining->walk.choice;
    const bool is_narrow =
        choice->globs.affirms || choice->types.affirms || choice->depth_end || choice->size_end;
    const size_t threads = place->has_index ? parallel_thread_count() : 1;
    /* With more cores, it is quicker for all to check after the walk. */
    joining->checks_early =
        !trusts_index(joining) && !place->watched.bytes && !is_narrow && threads == 2;
    joining->opener = threads > 1;
    if (place->has_many_files)
        buffer_reserve_huge_pages(&joining->walked);
    joining->walk.take = walked_files_add;
    joining->walk.taker = &joining->walked;
    parallel_run(walk_or_consult, joining, smaller(threads, 2));
    joining->failed |= joining->walk_failed;
    if (!joining->failed)
        join(joining);
}

bool joining_make_list(struct file_list *file_list, struct place *place,
                       const struct choice *choice, const struct index_question *question) {
    *file_list = (struct file_list){.place = place};
    struct joining joining = {
        .file_list = file_list, .question = question, .walk = place_walk(place, choice)};
    if (trusts_index(&joining) && choice_is_usual(choice))
        consult_index(&joining);
    /* If the index has no file of the folder, that is ignored or the index is being built. */
    if (joining.indexed.count)
        add_all_indexed(&joining);
    else
        walk_and_join(&joining);
    take_entries(&joining);
    check_the_rest(&joining);
    buffer_free(&joining.walked);
    indexed_files_free(&joining.indexed);
    return !joining.failed;
}
