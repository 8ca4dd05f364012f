#include "store/hosts.h"

#include "store/folder/paths.h"

dynsa_store *store_with_cap(uint64_t cap) {
    dynsa_store *store = NULL;
    assert_ok(dynsa_store_new(NULL, &(dynsa_store_options){"store", cap, true}, &store));
    return store;
}

struct host host_open_with(const char *path, dynsa_document_options options, uint64_t cap) {
    struct host host = {.store = store_with_cap(cap)};
    options.reads_file = true;
    assert_ok(dynsa_store_open(host.store, path, &options, &host.text, &host.document));
    return host;
}

struct host host_open(const char *path) {
    return host_open_with(path, (dynsa_document_options){0}, 0);
}

void host_close(struct host *host, bool discard) {
    assert_ok(dynsa_document_close(host->document, discard));
    dynsa_text_free(host->text);
    dynsa_store_free(host->store);
}

void host_save(struct host *host, const char *path, const char *bytes) {
    assert_ok(
        dynsa_text_update(host->text, 0, dynsa_text_length(host->text), bytes, strlen(bytes)));
    assert_ok(dynsa_document_overwriting(host->document, path, NULL));
    write_file(path, bytes, strlen(bytes));
    assert_ok(dynsa_document_saved(host->document, path));
    assert_ok(dynsa_document_store(host->document));
    system_sleep(2000); /* so that the next step has a later time */
}

void rewrite_file(const char *path, const char *bytes) {
    struct host host = host_open(path);
    host_save(&host, path, bytes);
    host_close(&host, true);
}

const char *lost_in(dynsa_store *store, const char *word) {
    static char all[1 << 14];
    dynsa_query *query = query_of(word, 0);
    dynsa_store_search *search = NULL;
    dynsa_lost_passage lost;
    dynsa_status status = DYNSA_PENDING;
    *all = '\0';
    assert_ok(dynsa_store_search_new(store, (const dynsa_query *[]){query}, 1, NULL, &search));
    while ((status = dynsa_store_search_next(search, 0, &lost)) <= DYNSA_PENDING)
        if (status == DYNSA_OK)
            (void)snprintf(all + strlen(all), sizeof all - strlen(all), "%s%s:%.*s",
                           system_name_in(lost.path), lost.is_removed ? " (removed)" : "",
                           (int)lost.length, lost.bytes);
    assert_int_equal(status, DYNSA_NOT_FOUND);
    if (dynsa_store_search_unread(search))
        (void)snprintf(all + strlen(all), sizeof all - strlen(all), "unread");
    dynsa_store_search_free(search);
    dynsa_query_free(query);
    return all;
}

const char *lost_with(const char *word) {
    dynsa_store *store = store_with_cap(0);
    const char *all = lost_in(store, word);
    dynsa_store_free(store);
    return all;
}

static char found[PATH_BYTES];

struct tally {
    const char *folder, *word, *part;
    uint64_t bytes;
    size_t count;
};

/* NOLINTNEXTLINE(misc-no-recursion) */
static void tally_name(void *context, const char *name) {
    struct tally *tally = context;
    const char *folder = tally->folder;
    char path[PATH_BYTES];
    assert_true(path_join(path, folder, name));
    const struct file_stamp stamp = path_stamp(path);
    if (stamp.kind == FOLDER && *name != '.') {
        tally->folder = path;
        assert_true(system_list_folder(path, tally_name, tally));
        tally->folder = folder;
    }
    if (stamp.kind != REGULAR_FILE)
        return;
    tally->bytes += stamp.size;
    if ((tally->word && file_has(path, tally->word)) ||
        (tally->part && strstr(name, tally->part))) {
        tally->count++;
        (void)string_append(found, path);
    }
}

static struct tally tally_store(const char *word, const char *part) {
    struct tally tally = {"store", word, part, 0, 0};
    (void)system_list_folder("store", tally_name, &tally);
    return tally;
}

uint64_t store_bytes(void) {
    return tally_store(NULL, NULL).bytes;
}

size_t store_files_with(const char *word) {
    return tally_store(word, NULL).count;
}

size_t store_files_named(const char *part) {
    return tally_store(NULL, part).count;
}

const char *store_file_found(void) {
    return found;
}

void make_history(const char *path) {
    write_file(
        path,
        BYTES(
            "an old idea\n-\nthe rest, which is long enough to tell this file from another one\n"));
    rewrite_file(path, "-\nthe rest, which is long enough to tell this file from another one\n");
}

void move_file(const char *from, const char *to) {
    assert_true(system_rename(from, to));
}
