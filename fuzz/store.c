/* A made-up store. All checksums are 0 here, so each change to a history, its note, the catalog or
 * an earlier release's archive reaches the code that reads it. Nothing may crash, hang or leak. */
#include "harness.h"

#include "store/folder/paths.h"

#include <dynsa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
uint32_t __wrap_checksum(const uint8_t *bytes, size_t length, uint64_t salt);
bool __wrap_system_sync(system_file file);

uint32_t __wrap_checksum(const uint8_t *bytes, size_t length, uint64_t salt) {
    (void)bytes, (void)length, (void)salt;
    return 0;
}

bool __wrap_system_sync(system_file file) {
    return file != NO_FILE;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

struct tree_walk {
    const char *folder;
    struct script *script; /* null to remove all */
};

static void damage(struct script *script, const char *path, uint64_t size) {
    const system_file file = system_open(path, TO_WRITE);
    for (size_t left = choose(script, 4); left--;) {
        const uint8_t byte = (uint8_t)choose(script, 256);
        const uint64_t distance = choose(script, size < 400 ? (size_t)size : 400);
        (void)system_write(file, &byte, 1, strstr(path, ".text") ? size - 1 - distance : distance);
    }
    system_close(file);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void visit_name(void *context, const char *name) {
    const struct tree_walk *walk = context;
    char path[PATH_BYTES];
    if (*name == '.' || !path_join(path, walk->folder, name))
        return;
    const struct file_stamp stamp = path_stamp(path);
    if (stamp.kind == FOLDER)
        (void)system_list_folder(path, visit_name, &(struct tree_walk){path, walk->script});
    if (!walk->script)
        (void)remove(path);
    else if (stamp.kind == REGULAR_FILE && stamp.size)
        damage(walk->script, path, stamp.size);
}

static const char *in_scratch(const char *name) {
    static char path[PATH_BYTES];
    CHECK(path_join(path, scratch_path(), name));
    return path;
}

static void edit_file(dynsa_store *store, const char *name, const char *typed) {
    const dynsa_document_options options = {.reads_file = true, .keeps_work = true};
    dynsa_text *text = NULL;
    dynsa_document *document = NULL;
    if (dynsa_store_open(store, in_scratch(name), &options, &text, &document) != DYNSA_OK)
        return;
    (void)dynsa_text_replace(text, 0, 0, typed, strlen(typed));
    (void)dynsa_document_refresh(document);
    (void)dynsa_document_close(document, false);
    dynsa_text_free(text);
}

static void search_store(dynsa_store *store, const char *word) {
    dynsa_query *query = NULL;
    dynsa_store_search *search = NULL;
    dynsa_lost_passage lost;
    char path[PATH_BYTES];
    CHECK_OK(dynsa_query_new(NULL, word, strlen(word), DYNSA_IGNORE_CASE, &query));
    CHECK_OK(dynsa_store_search_new(store, (const dynsa_query *[]){query}, 1, NULL, &search));
    while (dynsa_store_search_next(search, DYNSA_UNTIL_DONE, &lost) == DYNSA_OK) {
        CHECK(lost.shown.offset + lost.shown.length <= lost.length);
        (void)dynsa_store_path_of(store, lost.id, path);
    }
    dynsa_store_search_free(search);
    dynsa_query_free(query);
}

static void add_archive(struct script *script) {
    char note[PATH_BYTES + 64];
    dynsa_text *text = NULL;
    const size_t length =
        (size_t)snprintf(note, sizeof note, "1 0 0 1\n%s%c1 1", in_scratch("one"), 0);
    note[choose(script, length + 1)] = (char)choose(script, 256);
    CHECK_OK(dynsa_text_new(NULL, "an archived idea\n", 17, &text));
    CHECK_OK(dynsa_text_replace(text, 0, 3, NULL, 0));
    CHECK_OK(dynsa_text_set_note(text, note, length));
    CHECK_OK(dynsa_text_save(text, in_scratch("dynsa/one-0.1.history")));
    dynsa_text_free(text);
}

static void record_file(dynsa_store *store, const char *bytes) {
    dynsa_recorder *recorder = NULL;
    uint64_t wait = 0;
    (void)system_make_folder(in_scratch("tree"));
    FILE *file = fopen(in_scratch("tree/recorded"), "wb");
    CHECK(file && fputs(bytes, file) >= 0 && fclose(file) == 0);
    if (dynsa_recorder_new(store, in_scratch("tree"), &recorder) == DYNSA_OK &&
        dynsa_recorder_check(recorder, "recorded", sizeof "recorded", 0) == DYNSA_OK)
        (void)dynsa_recorder_run(recorder, DYNSA_UNTIL_DONE, &wait);
    dynsa_recorder_free(recorder);
}

static bool accept_file(void *context, const dynsa_stored_file *file) {
    (void)context;
    return strlen(file->path) > 0;
}

static dynsa_store *new_store(uint64_t cap) {
    dynsa_store *store = NULL;
    CHECK_OK(
        dynsa_store_new(NULL, &(dynsa_store_options){.cap = cap, .keeps_private = true}, &store));
    return store;
}

void play(struct script *script) {
    CHECK(system_make_folder(scratch_path()) && setenv("XDG_STATE_HOME", scratch_path(), 1) == 0);
    dynsa_store *store = new_store(0);
    edit_file(store, "one", "the first idea\n");
    edit_file(store, "two", "the second idea\n");
    record_file(store, "a recorded idea\n");
    search_store(store, "idea");
    dynsa_store_free(store);
    add_archive(script);
    (void)system_list_folder(scratch_path(), visit_name,
                             &(struct tree_walk){scratch_path(), script});

    store = new_store(one_in(script, 4) ? 20000 : 0);
    search_store(store, "idea");
    edit_file(store, "one", "a later idea\n");
    record_file(store, "another idea\n");
    (void)dynsa_store_renamed(store, in_scratch("two"), "/dynsa-none");
    (void)dynsa_store_list(store, NULL, accept_file, NULL);
    search_store(store, "later");
    (void)dynsa_store_erase(store, in_scratch("one"));
    dynsa_store_free(store);
    (void)system_list_folder(scratch_path(), visit_name, &(struct tree_walk){scratch_path(), NULL});
    CHECK(rmdir(scratch_path()) == 0);
}
