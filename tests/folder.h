/* For tests that use files, on any system: each runs in an empty folder of its own. */
#ifndef TESTS_FOLDER_H
#define TESTS_FOLDER_H

#include "suite.h"

#define IN_FOLDER(test) cmocka_unit_test_setup_teardown(test, folder_enter, folder_leave)

int folder_enter(void **state);

/* Removes the folder with all that it holds. */
int folder_leave(void **state);

/* Each name in the folder with a newline, in order. Valid until the next call. */
const char *folder_names(void);

void make_folder(const char *path);
void write_file(const char *path, const void *bytes, size_t length);
void copy_file(const char *from, const char *to);

/* Writes into a file that exists, without making it shorter. */
void patch_file(const char *path, size_t offset, const void *bytes, size_t length);

/* Sets the time of the last write to a day ago. */
void age_file(const char *path);

/* As if a save had made it. */
void write_private_file(const char *path, const void *bytes, size_t length);

struct file_status status_of(const char *path);
size_t size_of(const char *path);
bool file_exists(const char *path);
bool file_has(const char *path, const char *needle);

void assert_file(const char *path, const void *bytes, size_t length);
void assert_same_files(const char *path, const char *other);
void assert_private(const char *path);

/* A literal, NULs included, as two arguments. */
#define BYTES(literal) literal, sizeof(literal) - 1

#endif
