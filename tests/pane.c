#include "pane.h"

#include <time.h>

static void await_state(const char *command, const char *text,
                        bool (*holds)(const char *screen, const char *text), const char *event) {
    for (int tries = 0; tries < 3000; tries++) {
        (void)run("%s", command);
        if (holds(output, text))
            return;
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
    fail_msg("waited for \"%s\" to %s:\n%s", text, event, output);
}

static bool has_text(const char *screen, const char *text) {
    return strstr(screen, text) != NULL;
}

/* The editor draws its hints last, in the last row. tmux itself prints one line if it fails. */
bool is_drawn_without(const char *screen, const char *text) {
    const size_t length = strlen(screen);
    const char *first_end = strchr(screen, '\n');
    return first_end && first_end[1] && screen[length - 2] != '\n' && !strstr(screen, text);
}

void await_output(const char *command, const char *text) {
    await_state(command, text, has_text, "come");
}

void see(const char *text) {
    await_output(TMUX "capture-pane -p", text);
}

void see_no(const char *text) {
    await_state(TMUX "capture-pane -p", text, is_drawn_without, "go");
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
