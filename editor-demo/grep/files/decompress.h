/* Reading a compressed file through the program for its format, as -z asks. */
#ifndef DYNSA_GREP_FILES_DECOMPRESS_H
#define DYNSA_GREP_FILES_DECOMPRESS_H

#include "grep/files/source.h"

#include <sys/types.h>

/* The program for a file, by the ending of its name; or null. */
const char *decompress_program(const char *name);

/* Replaces an open source's file by the program's output, and returns its process. If it cannot be
 * run, the source stays as it is, and this returns 0. */
pid_t decompress_start(const char *program, struct source *source);

/* Waits for the program, after the source is closed. False if it has failed. */
bool decompress_finish(pid_t process);

#endif
