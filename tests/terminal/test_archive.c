/* What the editor remembers from one run to the next. */
#include "pane.h"
#include "sandbox.h"

#include "terminal/archive/archive.h"
#include "terminal/archive/folder.h"
#include "terminal/archive/pruning.h"

#include <errno.h>
#include <time.h>

static bool is_stored(const char *path, unsigned slot, const char *contents) {
    struct pathname subject;
    struct pathname file;
    struct note note;
    dynsa_text *text = NULL;
    assert_true(folder_subject_of(path, &subject) && folder_slot_path(subject.path, slot, &file));
    if (dynsa_text_open(NULL, file.path, &text) != DYNSA_OK)
        return false;
    const struct bytes bytes = contents_of(text);
    const bool stored = note_read(text, subject.path, &note) && note.kept_count &&
                        bytes.length == strlen(contents) &&
                        memcmp(bytes.data, contents, bytes.length) == 0;
    free(bytes.data);
    dynsa_text_free(text);
    return stored;
}

static void kill_once_stored(const char *path, unsigned slot, const char *contents) {
    for (int tries = 0; !is_stored(path, slot, contents); tries++) {
        assert_true(tries < 3000);
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
    assert_succeeds("kill -KILL $(cat pid)");
    see("Killed");
}

TEST(a_deleted_line_is_found_after_reopening_with_its_date) {
    start("keep\nthe old idea\nend\n");
    press("Down C-x");
    save_and_expect("keep\nend\n");
    quit_by("C-q");
    assert_prints("stat -c %a " STATE " " STATE "/*.history", "700\n600\n");
    start_after("", "file");
    see_no("[modified]");
    press("C-r idea");
    see("1 of 1");
    see(" the old idea");
    await_output(TMUX "capture-pane -p | grep -E 'version 0, deleted 20..-..-.. ..:..'", "Lost");
    press("C-c C-z");
    save_and_expect("keep\nthe old idea\nend\n");
}

/* The editor of commit 6bd77f0 wrote it, about a file in the root folder that no system has. It had
 * saved once, and was hung up on with unsaved work. */
TEST(an_archive_of_format_1_opens_whole) {
    assert_succeeds("mkdir -p " STATE
                    "; cp \"$ROOT\"/tests/text/manifest/format-1/dynsa_kept* " STATE);
    assert_succeeds("\"$BUILT/dynsa-edit\" --stored; \"$BUILT/dynsa-edit\" --history idea");
    assert_contains(output, "/dynsa-kept.txt (unsaved work)\n/dynsa-kept.txt:20");
    assert_contains(output, ":the old idea\n");
    start_after("", "/dynsa-kept.txt");
    see("Ctrl-O recovers it");
    press("C-r idea");
    see("1 of 1");
    see(" the old idea");
    press("C-c C-o y");
    see("  1 keep");
    see("  2 unsaved end");
    press("C-r C-u keep"); /* what the file held, before it went */
    see("Lost passage: 9 bytes of version 1");
}

/* The editor of commit 91df033 wrote it, about the same file. It had cut a line and saved, typed a
 * word and undone that, and was hung up on with unsaved work. */
TEST(an_archive_of_format_2_opens_whole) {
    assert_succeeds("mkdir -p " STATE
                    "; cp \"$ROOT\"/tests/text/manifest/format-2/editor/* " STATE);
    assert_succeeds("export TZ=UTC; \"$BUILT/dynsa-edit\" --stored;"
                    "\"$BUILT/dynsa-edit\" --history '\\w' -E");
    assert_contains(output, "/dynsa-kept.txt (unsaved work)\n");
    assert_contains(output, "/dynsa-kept.txt:2026-12-29 23:31:the old idea\n");
    assert_contains(output, "/dynsa-kept.txt:2026-12-29 23:31:undone \n");
    assert_contains(output, ":caf\u00E9 end\n");
    start_after("", "/dynsa-kept.txt");
    see("Ctrl-O recovers it");
    press("C-o y");
    see("  1 keep");
    see("  2 unsaved caf\u00E9 end");
}

TEST(a_change_made_elsewhere_is_one_more_version) {
    start("one two\n");
    press("End ' three'");
    save_and_expect("one two three\n");
    quit_by("C-q");
    assert_succeeds("echo one 2 three >file; ln -s file link");
    start_after("", "link");
    see("one 2 three");
    see_no("[modified]");
    press("C-r two");
    see("1 of 1");
    see("|one two three");
    press("C-u 2");
    see("0 of 0");
    press("C-c C-z");
    see("one two three");
    see("[modified]");
}

TEST(a_killed_editor_loses_nothing) {
    start("old");
    press("new");
    kill_once_stored("file", 1, "newold");
    write_file("file", BYTES("theirs"));
    start_after("", "file");
    see("Ctrl-O recovers it");
    see("  1 theirs");
    quit_by("C-q"); /* it is offered until it is saved or discarded */
    start_after("", "file");
    press("C-o y");
    save_and_expect("newold");
    quit_by("C-q");
    start_after("", "file");
    press("C-o");
    see("There is no unsaved work");
}

TEST(a_hang_up_keeps_the_work_in_the_archive) {
    start("old");
    press("new");
    see("newold");
    start_after("", "file");
    press("C-o");
    see("newold");
    press("C-o");
    see("Discard the recovered work");
    press("y");
    see("  1 old");
    quit_by("C-q");
    start_after("", "file");
    press("C-o");
    see("There is no unsaved work");
    assert_succeeds("test ! -e file.recovery");
}

TEST(work_without_a_name_is_recovered_and_follows_its_new_name) {
    start_after("", "");
    press("draft");
    await_output("cat " STATE "/*.crash", "draft");
    assert_succeeds("kill -KILL $(cat pid)");
    see("Killed");
    start_after("", "");
    press("C-o DC C-s file Enter");
    see("Saved file");
    quit_by("C-q");
    assert_prints("cd " STATE "; ls *.history | cut -d - -f 1", "file\n");
    start_after("", "file");
    press("C-r draft");
    see("Lost passage: 5 bytes");
}

TEST(work_that_was_discarded_is_not_offered) {
    start("old");
    press("new");
    quit_by("C-q n");
    start_after("", "file");
    press("C-o");
    see("There is no unsaved work");
    see("  1 old");
}

TEST(recovered_work_that_was_undone_is_still_offered) {
    write_file("file.recovery", BYTES("precious"));
    start("old");
    see("Ctrl-O recovers it");
    press("C-o y C-z x");
    press("C-s");
    see("Saved");
    assert_file("file.recovery", BYTES("precious"));
    press("C-o y");
    save_and_expect("precious");
    assert_succeeds("test ! -e file.recovery");
}

TEST(a_second_editor_is_told_and_both_keep_their_work) {
    start("text");
    press("first");
    assert_succeeds("cp pid first");
    start_another("", "file");
    see("Another editor has this file open");
    assert_int_equal(run("\"$BUILT/dynsa-edit\" --forget file"), 2);
    press("second");
    kill_once_stored("file", 2, "secondtext");
    assert_succeeds("cp first pid;" TMUX "last-window");
    kill_once_stored("file", 1, "firsttext");
    start_after("", "file");
    press("C-o");
    save_and_expect("secondtext");
    press("C-o y");
    save_and_expect("firsttext");
    quit_by("C-q");
    assert_prints("ls " STATE " | wc -l", "2\n");
}

TEST(forgetting_erases_and_finding_stores_nothing) {
    assert_succeeds("mkdir sub; echo secret >sub/file; \"$BUILT/dynsa-edit\" --find s sub/file;"
                    "\"$BUILT/dynsa-edit\" --forget sub/file; test ! -e .local");
    start_after("", "sub/file");
    quit_by("x C-s C-q");
    assert_succeeds("grep -rq secret " STATE "; rm -r sub");
    assert_prints("\"$BUILT/dynsa-edit\" --forget sub/file; ls " STATE, "");
}

TEST(a_state_folder_that_fails_costs_a_message_and_leaves_a_recovery_file) {
    static const struct {
        const char *preparation, *keys;
    } FAULTS[] = {{"XDG_STATE_HOME=/dev/null", ""}, {"ulimit -f 4;", "x C-z"}};
    for (size_t i = 0; i < COUNT_OF(FAULTS); i++) {
        write_file("file", BYTES("old"));
        start_after(FAULTS[i].preparation, "file");
        press(FAULTS[i].keys);
        see("History and unsaved work are not being kept");
        press("a");
        save_and_expect("aold");
        press("b");
        see("abold");
        sandbox_hang_up();
        assert_prints("cat file.recovery; rm file.recovery", "abold");
    }
}

TEST(a_damaged_archive_is_set_aside) {
    start("some words");
    quit_by("x C-z C-q");
    assert_succeeds("sed -i s/words/birds/ " STATE "/*");
    start_after("", "file");
    see("The stored history is damaged");
    press("x");
    save_and_expect("xsome words");
    quit_by("C-q");
    start_after("", "file");
    press("C-z");
    see("  1 some words");
}

static dynsa_statistics visit(const char *path, bool index, const char *unsaved) {
    static struct archive archive;
    struct document document;
    struct message message;
    dynsa_statistics statistics;
    archive = (struct archive){.policy.cap = USUAL_CAP};
    assert_ok(dynsa_privacy_new(NULL, &archive.policy.privacy));
    assert_true(document_open(&document, path, NULL, true, &message));
    assert_true(archive_open(&archive, &document, &message));
    assert_ok(dynsa_text_statistics(document.text, &statistics, sizeof statistics));
    if (index)
        catch_up(document.text);
    assert_ok(dynsa_text_replace(document.text, 0, 0, unsaved, strlen(unsaved)));
    assert_true(archive_close(&archive, &document, false));
    document_close(&document);
    dynsa_privacy_free(archive.policy.privacy);
    return statistics;
}

TEST(the_cap_takes_indexes_then_histories_and_never_unsaved_work) {
    assert_succeeds("seq 200000 >big; seq 1000 >small; echo a >unsaved");
    assert_int_equal(visit("big", true, "").indexed_bytes, 0);
    assert_true(visit("big", false, "").indexed_bytes > 1000000);
    visit("unsaved", false, "b");
    start_after("", "small");
    quit_by("x C-z C-q");
    assert_succeeds("cd " STATE "; touch -d 2001-01-01 unsaved*; touch -d 2002-01-01 small*");
    pruning_apply_cap(2000000);
    assert_prints("cd " STATE "; ls *.history | cut -d - -f 1", "big\nsmall\nunsaved\n");
    assert_succeeds("test $(cat " STATE "/* | wc -c) -le 2000000");
    assert_succeeds("test $(cat " STATE "/big* " STATE "/unsaved* | wc -c) -le 1330000");
    (void)run("cat " STATE "/* | wc -c");
    pruning_apply_cap(strtoull(output, NULL, 10) - 1);
    assert_prints("cd " STATE "; ls *.history | cut -d - -f 1", "big\nunsaved\n");
    pruning_apply_cap(1);
    assert_prints("cd " STATE "; ls *.history | cut -d - -f 1", "unsaved\n");
    assert_true(is_stored("unsaved", 1, "ba\n"));
}

static bool has_locks = true;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
int __real_flock(int file, int operation);
int __wrap_flock(int file, int operation);
int __wrap_flock(int file, int operation) {
    errno = ENOLCK;
    return has_locks ? __real_flock(file, operation) : -1;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

TEST(work_is_kept_on_a_file_system_without_locks) {
    has_locks = false;
    assert_succeeds("echo a >file; ln -s \"$(sh -c 'echo $$')@$(uname -n)\" crashed.owner");
    visit("file", false, "b");
    assert_true(is_stored("file", 1, "ba\n"));
    assert_prints("ls " STATE " | wc -l", "2\n");
    const int lock = home_lock("crashed");
    assert_true(lock >= 0 && home_lock("crashed") < 0 && errno == EWOULDBLOCK);
    home_unlock("crashed", lock);
    has_locks = true;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(a_deleted_line_is_found_after_reopening_with_its_date),
        FIXTURE(an_archive_of_format_1_opens_whole),
        FIXTURE(an_archive_of_format_2_opens_whole),
        FIXTURE(a_change_made_elsewhere_is_one_more_version),
        FIXTURE(a_killed_editor_loses_nothing),
        FIXTURE(a_hang_up_keeps_the_work_in_the_archive),
        FIXTURE(work_without_a_name_is_recovered_and_follows_its_new_name),
        FIXTURE(work_that_was_discarded_is_not_offered),
        FIXTURE(recovered_work_that_was_undone_is_still_offered),
        FIXTURE(a_second_editor_is_told_and_both_keep_their_work),
        FIXTURE(forgetting_erases_and_finding_stores_nothing),
        FIXTURE(a_state_folder_that_fails_costs_a_message_and_leaves_a_recovery_file),
        FIXTURE(a_damaged_archive_is_set_aside),
        FIXTURE(the_cap_takes_indexes_then_histories_and_never_unsaved_work),
        FIXTURE(work_is_kept_on_a_file_system_without_locks),
    };
    return RUN_TESTS(tests);
}
