#include "pane.h"

#include <time.h>

void await_output(const char *command, const char *text, bool wanted) {
    for (int tries = 0; tries < 3000; tries++) {
        (void)run("%s", command);
        if ((strstr(output, text) != NULL) == wanted)
            return;
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
    fail_msg("waited for \"%s\" to %s:\n%s", text, wanted ? "come" : "go", output);
}

void see(const char *text) {
    await_output(TMUX "capture-pane -p", text, true);
}

void see_no(const char *text) {
    await_output(TMUX "capture-pane -p", text, false);
}

void press(const char *keys) {
    assert_int_equal(run(TMUX "send-keys %s", keys), 0);
}

static void write_script(const char *preparation, const char *arguments) {
    char script[1024];
    (void)snprintf(script, sizeof script,
                   "before=$(stty -g)\n"
                   "sh -c 'echo $$ >pid; %s exec \"$BUILT/dynsa-edit\" \"$@\"' - %s\n"
                   "status=$?; [ $before = $(stty -g) ] && echo \"restored, status $status\"\n"
                   "read -r line\n",
                   preparation, arguments);
    (void)remove("script"); /* a shell may still be reading it */
    write_file("script", script, strlen(script));
}

void start_another(const char *preparation, const char *arguments) {
    write_script(preparation, arguments);
    assert_succeeds(TMUX "new-window sh script");
    see("^Q Quit");
}

void start_after(const char *preparation, const char *arguments) {
    sandbox_hang_up(); /* keys and screens must not be those of an earlier editor */
    write_script(preparation, arguments);
    assert_succeeds(TMUX "new-session -d -x 80 -y 24 sh script");
    see("^Q Quit");
}

void quit_by(const char *keys) {
    press(keys);
    see("restored, status 0");
}

void start(const char *contents) {
    write_file("file", contents, strlen(contents));
    start_after("", "file");
}

void save_and_expect(const char *contents) {
    press("C-s");
    see("Saved file");
    see_no("[modified]");
    assert_file("file", contents, strlen(contents));
}

void leave_history_and_unsaved_work(void) {
    start("old idea\nkeep\n");
    press("C-x");
    save_and_expect("keep\n");
    press("draft");
    see("draftkeep");
    sandbox_hang_up();
}
