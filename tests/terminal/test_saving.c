/* Saving, on a real file system, with each write, sync and rename made to fail in turn. */
#include "sandbox.h"

#include "terminal/edit/editor.h"

#include <errno.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static struct {
    size_t calls, fault; /* from 1 */
    bool lasting, kills;
    char failed_call[8]; /* the first letter of each kind of call that failed */
} disk;

static bool fails(char kind) {
    if (!disk.fault || (++disk.calls != disk.fault && !(disk.lasting && disk.calls > disk.fault)))
        return false;
    if (disk.kills)
        (void)raise(SIGKILL);
    if (!strchr(disk.failed_call, kind))
        disk.failed_call[strlen(disk.failed_call)] = kind;
    errno = ENOSPC;
    return true;
}

/* The linker sends the editor's calls here. Writes are short, so that a fault leaves half a file.
 */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
typedef ssize_t write_function(int, const void *, size_t);
write_function __real_write, __wrap_write;
int __real_fsync(int file), __wrap_fsync(int file);
int __real_rename(const char *from, const char *to),
    __wrap_rename(const char *from, const char *to);

ssize_t __wrap_write(int file, const void *bytes, size_t length) {
    return fails('w') ? -1 : __real_write(file, bytes, min_size(length, 4));
}

int __wrap_fsync(int file) {
    return fails('s') ? -1 : __real_fsync(file);
}

int __wrap_rename(const char *from, const char *to) {
    return fails('r') ? -1 : __real_rename(from, to);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static struct message problem;
static size_t culprit;

/* Opens a file, inserts at its start, and tells whether saving worked. */
static bool insert_and_save(const char *path, const char *encoding, const char *typed) {
    struct document document;
    assert_true(document_open(&document, path, encoding, true, &problem));
    assert_ok(dynsa_text_replace(document.text, 0, 0, typed, strlen(typed)));
    const bool saved = document_save(&document, path, false, &culprit, &problem);
    disk.fault = 0;
    assert_int_equal(document_is_modified(&document), !saved && *typed);
    assert_true(!document_changed_on_disk(&document) || strstr(problem.text, "are in") ||
                strstr(problem.text, "written, but"));
    document_close(&document);
    return saved;
}

static void assert_saves(const char *encoding, const char *before, size_t old_length,
                         const char *after, size_t new_length) {
    write_file("file", before, old_length);
    assert_true(insert_and_save("file", encoding, ""));
    assert_file("file", before, old_length);
    assert_true(insert_and_save("file", encoding, "\u00E9"));
    assert_file("file", after, new_length);
}

TEST(untouched_bytes_are_written_back_unchanged) {
    assert_saves(NULL, BYTES("\x61\xE9\x62"), BYTES("\xE9\x61\xE9\x62"));
    assert_saves(NULL, BYTES("\xEF\xBB\xBF\x61"), BYTES("\xEF\xBB\xBF\xC3\xA9\x61"));
    assert_saves(NULL, BYTES("\xFF\xFE\x61\x00"), BYTES("\xFF\xFE\xE9\x00\x61\x00"));
    assert_saves(NULL, BYTES("\xFE\xFF\xD8\x00z"), BYTES("\xFE\xFF\x00\xE9\xD8\x00z"));
    assert_saves("UTF-16LE", BYTES("x\0y\0\n\0"), BYTES("\xE9\0x\0y\0\n\0"));
    assert_saves(NULL, BYTES("\0\0\xFE\xFF"), BYTES("\0\0\xFE\xFF\0\0\0\xE9"));
    assert_saves(NULL, BYTES("\x80\x81\x9D"), BYTES("\xC3\xA9\x80\x81\x9D"));
    assert_saves(NULL, BYTES("\xC3\xA9\xFF\0\r\n\r\n\n"),
                 BYTES("\xC3\xA9\xC3\xA9\xFF\0\r\n\r\n\n"));
    assert_saves("MACINTOSH", BYTES("\x8A"), BYTES("\x8E\x8A"));
    assert_saves(NULL, BYTES(""), BYTES("\xC3\xA9"));
}

TEST(a_character_that_the_encoding_lacks_is_named_and_nothing_is_written) {
    const char *const encodings[] = {"CP1252", "ISO-8859-1"};
    write_file("file", BYTES("caf\xE9"));
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        assert_false(insert_and_save("file", encodings[i], "\u00E9\u0436"));
        assert_contains(problem.text, "cannot hold \u0436 (U+0436)");
        assert_int_equal(culprit, 2);
        /* iconv drops this one without a word. */
        assert_false(insert_and_save("file", encodings[i], "\U000E0041"));
        assert_false(insert_and_save("file", encodings[i], "\xFF"));
        assert_contains(problem.text, "the byte <FF>");
    }
    assert_file("file", BYTES("caf\xE9"));
}

TEST(bytes_that_iconv_would_change_are_kept) {
    assert_saves("CP1252", BYTES("\x81 \xFF"), BYTES("\xE9\x81 \xFF"));
    assert_saves("GBK", BYTES("abc \xD6\xD0\xCE\n"),
                 BYTES("\xA8\xA6"
                       "abc \xD6\xD0\xCE\n"));
    assert_saves("UTF-32", BYTES("\0\0\xFE\xFF\0\0\0a"), BYTES("\0\0\xFE\xFF\0\0\0\xE9\0\0\0a"));
    write_file("file", BYTES("a \xEE\xE0 \xFB\xFC\n"));
    assert_true(insert_and_save("file", "CP932", "\u9AD9"));
    assert_file("file", BYTES("\xFB\xFC"
                              "a \xEE\xE0 \xFB\xFC\n"));
    write_file("file", BYTES("a\n\x1B$@F|\x1B(J\n"));
    assert_true(insert_and_save("file", "ISO-2022-JP", "\u65E5"));
    assert_file("file", BYTES("\x1B$BF|\x1B(Ba\n\x1B$@F|\x1B(J\n"));
}

TEST(what_is_typed_is_saved_as_other_programs_read_it) {
    write_file("file", BYTES("C:\\tmp ~ \x93\xFA\n"));
    assert_true(insert_and_save("file", "Shift-JIS", "\\~"));
    assert_file("file", BYTES("\\~C:\\tmp ~ \x93\xFA\n"));
    assert_true(insert_and_save("new", "UTF-16", "\u0E01"));
    assert_file("new", BYTES("\xFF\xFE\x01\x0E"));
    assert_true(insert_and_save("hebrew", "CP1255", "\u05D1\u05BC"));
    assert_file("hebrew", BYTES("\xE1\xCC"));
}

TEST(a_saved_file_has_just_the_access_that_it_had) {
    if (run("mkdir sub; echo a >sub/plain; echo b >sub/listed; setfacl -m u:12:r sub/listed &&"
            "setfacl -d -m u:34:rw sub && touch sub/usual && getfacl sub/plain sub/listed >before"))
        skip(); /* the file system has no lists */
    assert_true(insert_and_save("sub/plain", NULL, "x"));
    assert_true(insert_and_save("sub/listed", NULL, "x"));
    assert_true(insert_and_save("sub/new", NULL, "x"));
    assert_succeeds("getfacl sub/plain sub/listed | cmp - before;"
                    "test \"$(getfacl -c sub/new)\" = \"$(getfacl -c sub/usual)\"");
}

TEST(links_mode_and_owner_survive) {
    assert_succeeds(
        "mkdir sub; echo old >sub/real; chmod 755 sub/real; ln -s real sub/one; ln -s sub/one two;"
        "[ $(id -u) != 0 ] || chown 12:34 sub/real; stat -c %u:%g:%a sub/real >identity");
    const char *const same =
        "test -L two -a -L sub/one; stat -c %u:%g:%a sub/real | cmp - identity";
    assert_true(insert_and_save("two", NULL, "a"));
    assert_succeeds(same);
    assert_succeeds("ln sub/real hard");
    assert_true(insert_and_save("two", NULL, "b"));
    assert_succeeds(same);
    assert_prints("cat hard; ls -A sub", "baold\none\nreal\n");
}

TEST(a_dangling_link_gets_its_file_with_the_usual_mode) {
    assert_succeeds("ln -s target link; touch usual");
    assert_true(insert_and_save("link", NULL, "new"));
    assert_prints("test -L link -a $(stat -c %a target) = $(stat -c %a usual); cat target", "new");
}

TEST(a_read_only_file_or_a_missing_folder_is_an_error) {
    assert_succeeds("echo old >file; chmod 444 file");
    assert_false(insert_and_save("file", NULL, "a"));
    assert_contains(problem.text, "read-only");
    assert_file("file", BYTES("old\n"));
    assert_false(insert_and_save("nowhere/file", NULL, "a"));
    assert_contains(problem.text, "No such file");
}

/* Either the save worked, or the old contents are where the message says. */
static void assert_nothing_lost(bool saved) {
    if (!saved)
        assert_contains(problem.text, "No space left");
    if (saved || strstr(problem.text, "written, but")) {
        assert_file("file", BYTES("NEW TEXT old contents"));
    } else if (strstr(problem.text, "are in file.backup")) {
        assert_file("file.backup", BYTES("old contents"));
        assert_file("file.backup.intended", BYTES("NEW TEXT old contents"));
        assert_int_equal(unlink("file.backup") | unlink("file.backup.intended"), 0);
    } else {
        assert_file("file", BYTES("old contents"));
    }
    assert_prints("ls -A | grep -v hard", "file\n");
}

static void assert_every_fault_is_survived(const char *kinds) {
    for (int lasting = 0; lasting < 2; lasting++) {
        memset(disk.failed_call, 0, sizeof disk.failed_call);
        for (size_t fault = 1; fault == 1 || disk.calls >= fault - 1; fault++) {
            write_file("file", BYTES("old contents"));
            disk.calls = 0;
            disk.fault = fault;
            disk.lasting = lasting;
            assert_nothing_lost(insert_and_save("file", NULL, "NEW TEXT "));
        }
        assert_string_equal(disk.failed_call, kinds);
    }
}

TEST(a_full_disk_loses_nothing_when_the_file_is_replaced) {
    assert_every_fault_is_survived("wsr");
}

TEST(a_full_disk_loses_nothing_when_the_file_is_written_in_place) {
    assert_succeeds("touch file; ln file hard");
    assert_every_fault_is_survived("wsr");
    assert_file("hard", BYTES("NEW TEXT old contents"));
}

TEST(a_character_that_the_end_cuts_short_takes_in_nothing_typed_after_it) {
    struct document document;
    write_file("file", BYTES("\xFF\xFE"
                             "a\0z"));
    assert_true(document_open(&document, "file", NULL, true, &problem));
    assert_ok(dynsa_text_replace(document.text, dynsa_text_length(document.text), 0, "b", 1));
    assert_true(document_save(&document, "file", false, &culprit, &problem));
    assert_file("file", BYTES("\xFF\xFE"
                              "a\0\xFD\xFF"
                              "b\0"));
    document_close(&document);
}

static struct editor editor;

static void press_keys(const char *keys) {
    for (struct key key; *keys; keys++) {
        assert_int_equal(key_read(keys, 1, false, &key), 1);
        editor_press(&editor, key);
    }
}

TEST(a_failed_save_keeps_the_index_whatever_the_file_is_called) {
    dynsa_statistics statistics;
    assert_succeeds("seq 100000 >file; mkdir memory");
    assert_true(editor_open(&editor, "file", NULL, (struct history_policy){0}));
    catch_up(editor.document.text);
    press_keys("\x17memory\ry");
    assert_contains(editor.message.text, "Not saved: memory: is a directory");
    assert_ok(dynsa_text_statistics(editor.document.text, &statistics, sizeof statistics));
    assert_true(statistics.indexed_bytes > 100000);
    editor_close(&editor);
}

/* False if the save ended before it came to that call. */
static bool is_killed_at_call(size_t call) {
    int status = 0;
    const pid_t child = fork();
    if (child == 0) {
        disk.calls = 0;
        disk.fault = call;
        disk.kills = true;
        _exit(!insert_and_save("link", NULL, "NEW "));
    }
    assert_true(waitpid(child, &status, 0) == child && (status == 0 || status == SIGKILL));
    return status == SIGKILL;
}

/* A half that ends within a letter is no valid UTF-8, so the encoding must come back too. */
TEST(a_kill_during_a_save_in_place_is_told_and_both_versions_are_offered) {
    static const char OLD[] = "a\u00E9\u00E9\u00E9 \u00E9\u00E9\u00E9 old";
    static const char NEW[] = "NEW a\u00E9\u00E9\u00E9 \u00E9\u00E9\u00E9 old";
    size_t halves = 0;
    assert_succeeds("touch file; ln file hard; ln -s file link");
    write_file("file", BYTES(OLD));
    for (size_t call = 1; is_killed_at_call(call); call++) {
        const bool is_half =
            !file_has("file", NEW) && !(file_has("file", OLD) && size_of("file") == strlen(OLD));
        halves += is_half;
        assert_true(editor_open(&editor, "link", NULL, (struct history_policy){0}));
        if (is_half || file_exists("file.backup.intended")) {
            assert_contains(editor.message.text, "A save was cut short");
            press_keys("\x0F");
            assert_text(editor.document.text, NEW);
            press_keys("\x1A\x13");
            assert_prints("ls", "file\nhard\nlink\n");
        }
        editor_close(&editor);
        assert_file("hard", BYTES(OLD));
        assert_succeeds("rm -f file.backup*");
    }
    assert_true(halves > 2);
    assert_prints("ls", "file\nhard\nlink\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(untouched_bytes_are_written_back_unchanged),
        FIXTURE(a_character_that_the_encoding_lacks_is_named_and_nothing_is_written),
        FIXTURE(bytes_that_iconv_would_change_are_kept),
        FIXTURE(what_is_typed_is_saved_as_other_programs_read_it),
        FIXTURE(a_saved_file_has_just_the_access_that_it_had),
        FIXTURE(links_mode_and_owner_survive),
        FIXTURE(a_dangling_link_gets_its_file_with_the_usual_mode),
        FIXTURE(a_read_only_file_or_a_missing_folder_is_an_error),
        FIXTURE(a_full_disk_loses_nothing_when_the_file_is_replaced),
        FIXTURE(a_full_disk_loses_nothing_when_the_file_is_written_in_place),
        FIXTURE(a_character_that_the_end_cuts_short_takes_in_nothing_typed_after_it),
        FIXTURE(a_failed_save_keeps_the_index_whatever_the_file_is_called),
        FIXTURE(a_kill_during_a_save_in_place_is_told_and_both_versions_are_offered),
    };
    return RUN_TESTS(tests);
}
