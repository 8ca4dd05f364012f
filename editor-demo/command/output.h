/* The standard output: a pager and colours on a terminal, and a file's text only ever as text. */
#ifndef DYNSA_COMMAND_OUTPUT_H
#define DYNSA_COMMAND_OUTPUT_H

#include "common/characters.h"

enum colour { NO_COLOUR, OF_ID, OF_PATH, OF_MATCH, OF_REMOVED, OF_ADDED, OF_HEADING };

/* Call this before anything is printed. With `pages`, a terminal gets the user's pager. */
void output_begin(bool pages);

/* Flushes, and waits for the pager. False, with errno, if the output failed. */
bool output_end(void);

bool output_is_terminal(void);

/* Prints bytes with stand-ins for control codes, line breaks among them. */
void output_safely(enum colour colour, const char *bytes, size_t length);
void output_string(enum colour colour, const char *string);

/* Prints a part of a file: as it is, but on a terminal with stand-ins for all but line breaks. */
void output_contents(enum colour colour, const char *bytes, size_t length);

/* Prints a string of JSON. A bad byte becomes U+FFFD. */
void output_json(const char *bytes, size_t length);

#endif
