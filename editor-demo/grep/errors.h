/* Messages on the standard error. Any thread may call these. */
#ifndef DYNSA_GREP_ERRORS_H
#define DYNSA_GREP_ERRORS_H

#include "common/buffer.h"

/* Prints an error, after which the exit status is 2. */
void errors_report(const struct message *message);

/* These report an error about one file, which --no-messages keeps from being printed. */
void errors_report_file(const struct message *message);
void errors_report_path(const char *path, int error);
void errors_hide_those_of_files(void);

bool errors_were_reported(void);

/* Prints a message that is no error. */
void errors_note(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
