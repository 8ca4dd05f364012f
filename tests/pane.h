/* Driving the real editor in a pane of tmux. */
#ifndef DYNSA_TESTS_PANE_H
#define DYNSA_TESTS_PANE_H

#include "sandbox.h"

#define TMUX "tmux -u -f /dev/null -S socket "

/* Repeats a command until its output has a text. */
void await_output(const char *command, const char *text);

/* These wait until the screen has a text, or until it is drawn whole and lacks it. */
void see(const char *text);
void see_no(const char *text);
bool is_drawn_without(const char *screen, const char *text);

void press(const char *keys);

/* A shell stays in the pane, and tells how the editor left the terminal. The file "pid" names it.
 */
void start_after(const char *preparation, const char *arguments);

/* The same in a new window, while the editors before it go on. */
void start_another(const char *preparation, const char *arguments);

void quit_by(const char *keys);

/* These use the file "file". */
void start(const char *contents);
void save_and_expect(const char *contents);

/* The file then has "keep\n", its history "old idea\n", and its unsaved work "draftkeep\n". */
void leave_history_and_unsaved_work(void);

#endif
