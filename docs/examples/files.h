/* What the examples share: reading a file, and giving up on an error. */
#ifndef EXAMPLES_FILES_H
#define EXAMPLES_FILES_H

#include <dynsa.h>
#include <stdio.h>
#include <stdlib.h>

static inline void check(dynsa_status status) {
    if (status == DYNSA_OK)
        return;
    (void)fprintf(stderr, "dynsa: %s\n", dynsa_status_text(status));
    exit(2);
}

static inline void *allocate(size_t count, size_t size) {
    void *block = calloc(count + 1, size);
    if (!block)
        check(DYNSA_ERROR_MEMORY);
    return block;
}

/* The bytes are yours to free, and a NUL follows them. */
static inline char *read_file(const char *path, size_t *length) {
    FILE *file = fopen(path, "rb");
    const bool readable = file && (fgetc(file) != EOF || !ferror(file));
    const long size = readable && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : -1;
    if (size < 0 || fseek(file, 0, SEEK_SET) != 0) {
        perror(path);
        exit(2);
    }
    char *bytes = allocate((size_t)size, 1);
    *length = fread(bytes, 1, (size_t)size, file);
    (void)fclose(file);
    return bytes;
}

static inline bool is_in_name(char byte) {
    const int letter = byte | 0x20;
    return byte == '_' || (letter >= 'a' && letter <= 'z') || (byte >= '0' && byte <= '9');
}

#endif
