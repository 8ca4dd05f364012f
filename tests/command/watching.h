/* Running "dynsa watch" on the folder "tree" of a sandbox. */
#ifndef DYNSA_TESTS_COMMAND_WATCHING_H
#define DYNSA_TESTS_COMMAND_WATCHING_H

#include "pane.h"

#include <sys/types.h>

#define DYNSA "\"$BUILT/dynsa\" "

/* A test that fails leaves its watcher running. */
#define WATCHING(test) cmocka_unit_test_setup_teardown(test, sandbox_enter, watching_leave)
int watching_leave(void **state);

/* Makes the folder as a git repository, and goes there. */
void enter_repository(void);

/* `launcher` goes before the command. It returns once the first versions are stored. Its messages
 * go to ~/watch.log. */
pid_t start_watch(const char *launcher);

/* Waits until it has done all that the changes so far ask for, and waits for nothing but events. */
void await_rest(pid_t watcher);

/* Runs a command, and then awaits the rest. */
void change(pid_t watcher, const char *command);

void stop_watch(pid_t watcher, int signal);

#endif
