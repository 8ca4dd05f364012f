/* A volume: files in the order of their names, joined into one text that has no history.
 *
 *     files   | a.c         | b.c   | e.h      |
 *     text    | int a; ... 0| ...  0| ...     0|
 *
 * A NUL follows each file. It ends a character, a cluster, a word and a line break as the end of a
 * text does, so a plain pattern without a NUL has the same matches in the volume as in its files.
 *
 * A large workspace has several volumes, so that none exceeds the limit of an index. The names in
 * two volumes may interleave. */
#ifndef DYNSA_WORKSPACE_VOLUME_H
#define DYNSA_WORKSPACE_VOLUME_H

#include "buffer/reader.h"
#include "text/text.h"

/* A new file goes to a volume that it leaves below the first size. A file that grows moves out when
 * its volume reaches the second. */
enum { VOLUME_BYTES = TUNED(512 << 20, 900), MOST_VOLUME_BYTES = TUNED(1000 << 20, 1500) };

/* The weights of a file: its bytes with the NUL; 1; and 1 if it is dirty. */
enum { FILE_BYTES, FILE_COUNT, FILE_DIRTY };

struct file {
    struct item item;
    const char *name;
    size_t length; /* of its copy in the volume */
    uint64_t tag;
    struct volume *volume;    /* null once it is removed */
    struct open_file *opened; /* null unless it is open as a text */
    bool dirty;               /* that text has changes which the volume lacks */
    bool loaded; /* it is part of a struct loaded_files, and its name lies in the manifest */
};

struct volume {
    struct volume *next;
    dynsa_text *text;
    struct sequence files;
    /* Files that are added one after another are appended to this string, until it is closed. */
    struct string *append_buffer;
    bool changed; /* since the workspace was made or opened */
    bool sealed;  /* it takes no more files, so that indexing those never sorts it again */
};

static inline struct file *file_of(struct item *item) {
    return (struct file *)item;
}

static inline struct file *file_next(const struct file *file) {
    return file_of(sequence_next(&file->item));
}

static inline size_t volume_length(const struct volume *volume) {
    return rope_length(volume->text->rope);
}

/* Where a file starts in its volume; for null, the end of the volume. */
static inline size_t file_start(const struct volume *volume, const struct file *file) {
    return file ? sequence_weight_before(&file->item, FILE_BYTES) : volume_length(volume);
}

static inline struct file *file_at(const struct volume *volume, size_t offset, size_t *start) {
    return file_of(sequence_at(&volume->files, FILE_BYTES, offset, start));
}

static inline struct weights file_weights(const struct file *file) {
    return (struct weights){{file->length + 1, 1, file->dirty}};
}

/* The first file whose name is not before this one, or null. A null name is before all. */
INTERNAL struct file *volume_seek(const struct volume *volume, const char *name);

/* The first dirty file from one on, or null. */
INTERNAL struct file *volume_next_dirty(const struct volume *volume, const struct file *from);

/* Adding a file to a volume, or removing one. It is prepared first, so that a file can move between
 * two volumes without failing halfway. */
struct splice {
    struct volume *volume;
    size_t offset, removed, added;
    struct rope *rope;
};

/* `taken` is how many bytes were added since the append buffers were closed; a new one is sized by
 * it. False if memory runs out. */
INTERNAL bool splice_prepare_adding(struct splice *splice, struct volume *volume, const char *name,
                                    const uint8_t *bytes, size_t length, size_t taken);
INTERNAL bool splice_prepare_removing(struct splice *splice, const struct file *file);
INTERNAL void splice_discard(const struct splice *splice);

/* Makes a prepared splice, which cannot fail. */
INTERNAL void splice_make(const struct splice *splice, struct file *file);

/* Edits a file's copy. The offsets count from the file's start, and are overwritten. Errors:
 * MEMORY, FORMAT. */
INTERNAL dynsa_status volume_edit_file(struct file *file, dynsa_edit *edits, size_t count);

/* Releases the append buffer. Call it before the volume's text is indexed or saved. */
INTERNAL void volume_close_append_buffer(struct volume *volume);

#endif
