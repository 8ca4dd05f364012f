/* What a host does with the store, for its tests. The store lies in the test's folder. */
#ifndef TESTS_STORE_HOSTS_H
#define TESTS_STORE_HOSTS_H

#include "folder.h"

/* With a cap of 0, the usual one. */
dynsa_store *store_with_cap(uint64_t cap);

struct host {
    dynsa_store *store;
    dynsa_document *document;
    dynsa_text *text;
};

struct host host_open(const char *path);
struct host host_open_with(const char *path, dynsa_document_options options, uint64_t cap);
void host_close(struct host *host, bool discard);

/* Makes the text these bytes, and saves it under a path. */
void host_save(struct host *host, const char *path, const char *bytes);

/* Opens a file, saves these bytes, and closes it. */
void rewrite_file(const char *path, const char *bytes);

/* Makes a file whose history has lost the line "an old idea". */
void make_history(const char *path);

void move_file(const char *from, const char *to);

/* Each passage for a word as "NAME:BYTES", newest first. Valid until the next call. */
const char *lost_in(dynsa_store *store, const char *word);
const char *lost_with(const char *word);

/* The bytes of the store's files, and how many of them have a word or a name with it. */
uint64_t store_bytes(void);
size_t store_files_with(const char *word);
size_t store_files_named(const char *part);

/* The path of the last file that one of those two has counted. */
const char *store_file_found(void);

#endif
