/* Printing the table of flags, for people and for shells. */
#ifndef DYNSA_GREP_OPTIONS_HELP_H
#define DYNSA_GREP_OPTIONS_HELP_H

#include <stdbool.h>

void help_print(void);

/* `kind` is a value of --generate, and `command` the name to complete. False for an unknown kind.
 */
bool help_print_completions(const char *kind, const char *command);

#endif
