/* Random keys, outside changes, renames, failing writes and allocations, and sudden ends. The
 * rules: what the user has not chosen to discard is in the file, or can be recovered; and nothing
 * of a private file is in the state folder. A private text is kept only if it is modified and its
 * file is there. */
#include "sandbox.h"

#include "store/store.h"
#include "terminal/edit/editor.h"
#include "terminal/edit/recovery.h"
#include "terminal/edit/searching.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

static uint64_t state;

/* The call with this number fails; 0 for none. Workers are spared, so a run can be repeated. */
static _Thread_local size_t disk_fault, memory_fault;
static size_t faults;

static bool strikes(size_t *fault, int error) {
    if (!*fault || --*fault)
        return false;
    faults++;
    errno = error;
    return true;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses)
 */
#define FAILING(type, name, parameters, arguments, fault, error, result)  \
    type __real_##name parameters, __wrap_##name parameters;              \
    type __wrap_##name parameters {                                       \
        return strikes(&fault, error) ? result : __real_##name arguments; \
    }
typedef void *block;
FAILING(ssize_t, write, (int file, const void *bytes, size_t length), (file, bytes, length),
        disk_fault, ENOSPC, -1)
FAILING(int, fsync, (int file), (file), disk_fault, EIO, -1)
FAILING(int, rename, (const char *from, const char *to), (from, to), disk_fault, EIO, -1)
FAILING(block, malloc, (size_t size), (size), memory_fault, ENOMEM, NULL)
FAILING(block, realloc, (void *old, size_t size), (old, size), memory_fault, ENOMEM, NULL)
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,bugprone-macro-parentheses) */

static struct editor editor;

static void press_one(const char *bytes) {
    struct key key;
    say_bytes("key", bytes, strlen(bytes));
    assert_int_equal(key_read(bytes, strlen(bytes), false, &key), strlen(bytes));
    editor_press(&editor, key);
}

static bool is_equal(struct bytes a, struct bytes b) {
    const bool equal = a.length == b.length && memcmp(a.data, b.data, a.length) == 0;
    free(b.data);
    return equal;
}

static bool is_in_file(const char *path, struct bytes text) {
    return access(path, F_OK) == 0 ? is_equal(text, read_file(path)) : !text.length;
}

/* The last is private. */
static const char *const NAMES[] = {"file", "other", "secret"};
static const char SECRET[] = "hunter2";

/* How often each rule had something to check. */
static struct { size_t overwrites, versions, renames, late_changes, secrets; } checked;

static bool published; /* the user has put the secret into a public file */

static bool is_secret(const char *name) {
    return strcmp(name, "secret") == 0;
}

static void make_secret(void) {
    write_file("secret", BYTES(SECRET));
    assert_int_equal(chmod("secret", 0600), 0);
}

static void change_outside(const char *name, bool may_remove) {
    static size_t serial;
    char bytes[64];
    say("outside change");
    (void)snprintf(bytes, sizeof bytes, "theirs %zu %s\n", ++serial, is_secret(name) ? SECRET : "");
    if (!may_remove || is_secret(name) || random_below(&state, 3))
        write_file(name, bytes, strlen(bytes));
    else
        (void)unlink(name);
}

static bool is_version(dynsa_version version, struct bytes text) {
    const dynsa_version_info info = text_version_info(editor.document.text, version);
    const struct bytes bytes = {take(info.length, 1), info.length};
    assert_ok(dynsa_text_read_version(editor.document.text, version, 0, info.length, bytes.data));
    return is_equal(text, bytes);
}

static bool is_any_version(struct bytes text) {
    for (dynsa_version version = 0;
         text_version_info(editor.document.text, version).version == version; version++)
        if (is_version(version, text))
            return true;
    return false;
}

/* Whatever a file held before the key is then a version. */
static void press_with_faults(const char *key, size_t mishap) {
    struct bytes before[COUNT_OF(NAMES)] = {{0}};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (access(NAMES[i], F_OK) == 0)
            before[i] = read_file(NAMES[i]);
    disk_fault = mishap >= 2 && mishap < 8 ? 1 + random_below(&state, 5) : 0;
    memory_fault = mishap >= 8 && mishap < 12 ? 1 + random_below(&state, 6) : 0;
    press_one(key);
    disk_fault = memory_fault = 0;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        const bool is_own = strcmp(editor.document.path, NAMES[i]) == 0;
        if (before[i].length && is_own && !is_in_file(NAMES[i], before[i])) {
            assert_true(is_any_version(before[i]));
            checked.overwrites++;
        }
        published |=
            !is_secret(NAMES[i]) && before[i].data && strstr((char *)before[i].data, SECRET);
        free(before[i].data);
    }
}

static void type_all(const char *letters) {
    for (; *letters; letters++)
        press_one((const char[]){*letters, '\0'});
}

static void go_to_version(void) {
    const struct bytes before = contents_of(editor.document.text);
    type_all(random_below(&state, 2) ? "\x12t"
                                     : "\x12"
                                       "a");
    while (!search_go_on(&editor, 1000)) {
    }
    type_all("\x07\x1B");
    if (!is_equal(before, contents_of(editor.document.text))) {
        const dynsa_version now = dynsa_text_version(editor.document.text, NULL);
        assert_true(is_version(text_version_info(editor.document.text, now).parent, before));
        checked.versions++;
    }
    free(before.data);
}

/* Stores as a pause would. False if that has failed. */
static bool pause_long(void) {
    const bool is_stored = dynsa_document_store(editor.history.document) == DYNSA_OK;
    (void)editor_poll(&editor);
    return is_stored;
}

/* True if the user has chosen to discard the text. */
static bool play_keys(void) {
    static const char *const KEYS[] = {
        "a",    "b",    " ",    "\r",   "\x7F", "y",    "y",      "n",      "\x18",     "\x16",
        "\x1A", "\x1A", "\x19", "\x13", "\x0F", "\x11", "\x1B[A", "\x1B[C", "\x1B[15~", "\x1B"};
    for (size_t left = random_below(&state, 40); left-- && !editor.done;) {
        const char *key = KEYS[random_below(&state, COUNT_OF(KEYS))];
        const bool discards = editor.mode == ASKING_TO_SAVE && *key == 'n';
        const size_t mishap = random_below(&state, 20);
        if (mishap == 0) {
            change_outside(editor.document.path, true);
        } else if (mishap == 1) {
            (void)pause_long();
        } else if (mishap == 12 && editor.mode == EDITING) {
            go_to_version();
        } else if (mishap == 13 && editor.mode == EDITING) {
            press_one("\x17");
            type_all(NAMES[random_below(&state, COUNT_OF(NAMES))]);
            press_one("\r");
            key = "y";
        }
        press_with_faults(key, mishap);
        if (discards)
            return true;
    }
    return false;
}

/* As the process would go, with no time to tidy up. */
static void vanish(void) {
    dynsa_document *document = editor.history.document;
    dynsa_text_save_cancel(editor.document.text);
    if (document->work.marker.kind)
        system_close(document->work.lock);
    document->work.marker.kind = document->history.own.kind = NO_ENTRY;
    document->running = NO_WRITE;
    document->storing = STORES_NOTHING;
}

/* False after a crash, which may come before the store knows of the file. */
static bool end_suddenly(void) {
    const size_t way = random_below(&state, 3);
    say("end in way %zu", way);
    if (way == 0 && pause_long()) {
        vanish();
    } else if (way == 1) {
        (void)recovery_keep_after_crash(&editor);
        vanish();
    } else {
        recovery_keep_work(&editor);
    }
    return way != 1;
}

/* Work that was modified is offered. A text that was only overtaken by the file may be one undo
 * back. */
static bool can_recover(struct bytes text, bool modified) {
    const struct offers *offers = &editor.history.document->offers;
    bool found = run("ls %s.recovery*", editor.document.path) == 0;
    char *names = strdup(found ? output : "");
    found = !modified && is_any_version(text);
    for (char *name = strtok(names, "\n"); name; name = strtok(NULL, "\n"))
        found |= is_in_file(name, text);
    free(names);
    for (size_t i = 0; i < offers->count; i++)
        found |= is_version(offers->at[i].version, text);
    return found;
}

static void check_secrecy(bool is_private) {
    published |= run("grep -qs %s file* other*", SECRET) == 0;
    if (!published && is_private) {
        assert_int_equal(run("test -e .local || exit 1; grep -rq %s .local", SECRET), 1);
        checked.secrets++;
    }
}

/* Ends the run and begins the next. False if work was lost. */
static bool restart(bool discarded) {
    const struct history_policy policy = editor.history.policy;
    (void)dynsa_document_check_privacy(editor.history.document);
    const dynsa_document_info info = history_info(&editor.history);
    const struct bytes text = contents_of(editor.document.text);
    const bool modified = document_is_modified(&editor.document);
    const bool quit = editor.done;
    const bool may_move = info.is_stored && path_stamp(editor.document.path).born &&
                          !document_changed_on_disk(&editor.document);
    const char *name = NAMES[0];
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        name = strcmp(editor.document.path, NAMES[i]) == 0 ? NAMES[i] : name;
    const bool orderly = quit || end_suddenly();
    const bool must_go = info.private_reason && (!modified || access(name, F_OK) != 0);
    editor_close(&editor);
    check_secrecy(info.private_reason);
    const size_t mishap = random_below(&state, 4);
    const bool changes = mishap == 0 && modified && !quit;
    if (changes) {
        change_outside(name, false);
    } else if (mishap < 3 && may_move && orderly && run("ls %s.recovery*", name) != 0) {
        const char *old = name;
        name = NAMES[old == NAMES[0]];
        say("rename to %s", name);
        assert_int_equal(rename(old, name), 0);
        checked.renames += modified && !quit;
    }
    assert_true(editor_open(&editor, name, NULL, policy));
    const bool kept = discarded || must_go || (!text.length && !modified) ||
                      is_in_file(name, text) || (!quit && can_recover(text, modified));
    free(text.data);
    if (changes && strstr(editor.message.text, "recovers")) {
        press_one("\x0F");
        assert_int_equal(editor.mode, ASKING_TO_RECOVER);
        press_one("n");
        checked.late_changes++;
    }
    return kept;
}

static void play_runs(uint64_t seed) {
    const struct history_policy policy = {.cap = seed % 3 ? DYNSA_USUAL_CAP : 0};
    published = false;
    state = seed;
    assert_succeeds("rm -rf file* other* secret* .local; echo first >file");
    make_secret();
    assert_true(editor_open(&editor, seed % 7 ? "file" : "secret", NULL, policy));
    for (size_t round = 0; round < 6; round++)
        if (!restart(play_keys()))
            fail_msg("work was lost; SEED=%zu NARRATE=1 shows how", (size_t)seed);
    editor_close(&editor);
}

TEST(nothing_is_lost_that_was_not_discarded_and_no_secret_is_stored) {
    for (uint64_t seed = suite_seed(); seed < suite_seed() + 150; seed++)
        play_runs(seed);
    assert_true(faults > 100 && checked.overwrites > 100 && checked.versions > 10);
    assert_true(checked.late_changes > 10 && checked.secrets > 10);
    assert_true(checked.renames > 10 || !path_stamp(".").born);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(nothing_is_lost_that_was_not_discarded_and_no_secret_is_stored),
    };
    return RUN_TESTS(tests);
}
