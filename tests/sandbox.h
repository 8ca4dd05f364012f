/* For tests of whole programs, on Linux: each runs in an empty folder of its own, which is also its
 * HOME. Commands find the checkout in $ROOT, and what was built in $BUILT. */
#ifndef DYNSA_TESTS_SANDBOX_H
#define DYNSA_TESTS_SANDBOX_H

#include "folder.h"

#define STATE ".local/state/dynsa"

#define FIXTURE(test) cmocka_unit_test_setup_teardown(test, sandbox_enter, sandbox_leave)

int sandbox_enter(void **state);
int sandbox_leave(void **state);

/* Closes the test's terminal, if it has one, and waits until every program that it began has ended.
 */
void sandbox_hang_up(void);

/* What the last command printed, on either stream. */
extern char *output;

/* Runs a shell command, and returns its exit status. */
int run(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The command must succeed, and print just this. */
void assert_prints(const char *command, const char *expected);
void assert_succeeds(const char *command);
void assert_contains(const char *haystack, const char *needle);

#endif
