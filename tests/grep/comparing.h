/* For the tests of dynsa-grep: comparing it with ripgrep in the tree that make-tree makes. */
#ifndef DYNSA_TESTS_GREP_COMPARING_H
#define DYNSA_TESTS_GREP_COMPARING_H

#include "sandbox.h"

#include <sys/types.h>

#define GREP "\"$BUILT/dynsa-grep\" "
#define INDEXES "\"$HOME\"/.cache/dynsa/*.index"

/* Repeats a command until it succeeds, or fails after some minutes. */
#define UNTIL(command) "n=0; until " command "; do [ $((n += 1)) -lt 5000 ]; sleep 0.02; done"

/* The commands that are compared; enter_tree sets them to dynsa-grep and the rg on the PATH. */
extern const char *ours, *theirs;
extern size_t differences;

void enter_tree(void);

/* Compares output and exit status, without times. `around` starts a command that runs a script, and
 * `options` are for our side alone. A difference is printed and counted. */
void compare_in(const char *around, const char *options, const char *search);

/* The same in a plain shell, and a difference fails the test. */
void compare(const char *search);

/* Indexes the working folder. Files are at first too new to be trusted, and are read again. */
void index_until_trusted(void);

/* Starts a watcher of the working folder, after a shell command such as "exec", and waits until it
 * answers. */
pid_t start_watcher(const char *before);

/* Waits until a search gets all from the watcher and its index. */
void wait_for_watcher(void);

void stop_watcher(pid_t watcher, int signal);

#endif
