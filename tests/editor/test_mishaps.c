/* Random keys, outside changes, failing writes and allocations, and sudden ends. The one rule: what
 * the user has not chosen to discard is in the file, or can be recovered. */
#include "editor/sandbox.h"

#include "archive/pruning.h"
#include "edit/editor.h"
#include "edit/recovery.h"

#include <errno.h>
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

static void change_outside(void) {
    static size_t serial;
    char bytes[32];
    say("outside change");
    (void)snprintf(bytes, sizeof bytes, "theirs %.*s\n", (int)(++serial % 9), "123456789");
    if (random_below(&state, 3))
        write_file("file", bytes, strlen(bytes));
    else
        (void)unlink("file");
}

/* Waits for the save of a pause. False if that has failed. */
static bool pause_long(void) {
    editor.archive.retry = 0;
    for (int round = 0; round < 2; round++) {
        (void)editor_tend(&editor, 10);
        while (editor.archive.errand)
            (void)editor_tend(&editor, 10);
    }
    return editor.archive.held && editor.archive.retry == 0;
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
        if (mishap == 0)
            change_outside();
        else if (mishap == 1)
            (void)pause_long();
        disk_fault = mishap >= 2 && mishap < 8 ? 1 + random_below(&state, 5) : 0;
        memory_fault = mishap >= 8 && mishap < 12 ? 1 + random_below(&state, 6) : 0;
        press_one(key);
        disk_fault = memory_fault = 0;
        if (discards)
            return true;
    }
    return false;
}

/* As the process would go, with no time to tidy up. */
static void vanish(void) {
    dynsa_text_save_cancel(editor.document.text);
    if (editor.archive.held)
        close(editor.archive.lock);
    editor.archive.held = false;
}

static void end_suddenly(void) {
    const size_t way = random_below(&state, 3);
    say("end in way %zu", way);
    if (way == 0 && pause_long()) {
        vanish();
    } else if (way == 1) {
        (void)rescue_after_crash(&editor);
        vanish();
    } else {
        rescue(&editor);
    }
}

/* Work that was modified is offered. A text that was only overtaken by the file may be one undo
 * back.
 */
static bool can_recover(struct bytes text, bool modified) {
    const struct note *note = &editor.archive.note;
    dynsa_text *own = editor.document.text;
    bool found = run("ls file.recovery*") == 0;
    char *names = strdup(found ? output : "");
    found = false;
    for (char *name = strtok(names, "\n"); name; name = strtok(NULL, "\n"))
        found |= is_in_file(name, text);
    free(names);
    dynsa_version_info info;
    for (size_t version = 0, count = 0;
         !found && dynsa_text_versions(own, version, &info, 1, &count) == DYNSA_OK && count;
         version++) {
        struct bytes bytes = {take(info.length, 1), info.length};
        bool offered = !modified;
        for (size_t i = 0; i < note->kept_count; i++)
            offered |= note->kept[i] == version;
        assert_ok(dynsa_text_read_version(own, version, 0, info.length, bytes.data));
        found = is_equal(text, bytes) && offered;
    }
    return found;
}

static void play_runs(uint64_t seed) {
    const struct archive_policy policy = {.cap = seed % 3 ? USUAL_CAP : 0};
    state = seed;
    assert_succeeds("rm -rf file* .local; echo first >file");
    assert_true(editor_open(&editor, "file", NULL, policy));
    for (size_t round = 0; round < 6; round++) {
        const bool discarded = play_keys();
        const struct bytes text = contents_of(editor.document.text);
        const bool modified = document_is_modified(&editor.document);
        const bool quit = editor.done;
        if (!quit)
            end_suddenly();
        editor_close(&editor);
        assert_true(editor_open(&editor, "file", NULL, policy));
        if (!discarded && (text.length || modified) && !is_in_file("file", text) &&
            (quit || !can_recover(text, modified)))
            fail_msg("work was lost; SEED=%zu NARRATE=1 shows how", (size_t)seed);
        free(text.data);
    }
    editor_close(&editor);
}

TEST(nothing_is_lost_that_was_not_discarded) {
    for (uint64_t seed = suite_seed(); seed < suite_seed() + 150; seed++)
        play_runs(seed);
    assert_true(faults > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(nothing_is_lost_that_was_not_discarded),
    };
    return RUN_TESTS(tests);
}
