/* What the store saves beside a text, as its note. docs/format.md has the bytes. */
#ifndef DYNSA_STORE_HISTORY_NOTE_H
#define DYNSA_STORE_HISTORY_NOTE_H

#include "store/folder/paths.h"
#include "store/history/copying.h"
#include "text/file/varint.h"

#include <dynsa/store.h>

/* What a file can be recognized by under another name. Each is the key of a LINK entry, or 0. */
struct trace {
    uint64_t identity;     /* of its inode and the time of its creation */
    uint64_t contents;     /* of its bytes */
    dynsa_version version; /* that it held */
};

/* Another path that has had this history, and the fingerprint of a version that proves it. */
struct earlier_name {
    uint64_t key, fingerprint;
};

/* What is known of a version: a dynsa_version_kind, with these bits. */
enum {
    EVENT_KIND = 3,
    CHECKED_OUT = 4, /* a switch of git's branches made it */
    MOVED_AWAY = 8,  /* it is a removal, but the file has another history under another name */
    EVENT_BITS = 15
};

enum { MOST_EVENTS = 256, MOST_EARLIER_NAMES = 32, FILE_PAST_BYTES = 2048 };

struct note {
    char path[PATH_BYTES];
    dynsa_version saved;     /* that the file holds */
    int64_t noted;           /* when that was seen; if it was stored, it can be any value */
    struct file_stamp stamp; /* of the file then */
    unsigned mode;           /* that the file last had */
    bool is_raw;             /* the text is the file's bytes, not decoded */
    bool is_only_recorded;   /* no host but a recorder has stored it */
    /* Of the file that last had this name, and of the one before it. */
    struct trace last, former;
    size_t event_count, earlier_count;
    struct {
        dynsa_version version;
        unsigned bits;
    } events[MOST_EVENTS]; /* the versions of which anything is known */
    struct earlier_name earlier[MOST_EARLIER_NAMES];
    /* For each change of the file's mode or name, the oldest first, as varints: when it was, the
     * mode until then or 0 if there was no file, and the path until then or an empty one. */
    uint8_t past[FILE_PAST_BYTES];
    size_t past_length;
};

/* Makes the note of a file that has not been looked at. */
INTERNAL void note_init(struct note *note, const char *path, dynsa_version saved);

INTERNAL unsigned note_event_of(const struct note *note, dynsa_version version);

static inline dynsa_version_kind note_kind_of(const struct note *note, dynsa_version version) {
    return (dynsa_version_kind)(note_event_of(note, version) & EVENT_KIND);
}

/* Whether the step from a version's parent lost nothing that is not in git or in another file. */
INTERNAL bool note_step_is_no_loss(const struct note *note, const dynsa_version_info *version);

/* The file's mode at a time, and in `path` its path. */
INTERNAL unsigned note_file_at(const struct note *note, int64_t time, char path[PATH_BYTES]);

/* These add to a note's lists, and drop the oldest item of a full one. An event's kind replaces the
 * kind that its version had. */
INTERNAL void note_add_event(struct note *note, dynsa_version version, unsigned bits);
INTERNAL void note_add_past(struct note *note, struct memory *memory, int64_t until, unsigned mode,
                            const char *path);
INTERNAL void note_add_earlier(struct note *note, struct earlier_name name);

/* Gives a note the numbers that its versions have after a copy. */
INTERNAL void note_renumber(struct note *note, const struct version_map *map);

/* Adds the events and the earlier names of another note of the same text. */
INTERNAL void note_add_lists(struct note *note, const struct note *other);

/* Takes all that another note of the same text says of the file. */
INTERNAL void note_take_file(struct note *note, const struct note *other);

INTERNAL void note_encode(struct encoder *encoder, const struct note *note);
INTERNAL void note_decode(struct decoder *decoder, struct note *out);

INTERNAL dynsa_status note_write(dynsa_text *text, struct memory *memory, const struct note *note);

/* Decodes a text's note. Errors: FORMAT, MEMORY. */
INTERNAL dynsa_status note_read(const dynsa_text *text, struct note *out);

INTERNAL void stamp_encode(struct encoder *encoder, const struct file_stamp *stamp);
INTERNAL struct file_stamp stamp_decode(struct decoder *decoder);
INTERNAL void path_decode(struct decoder *decoder, char out[PATH_BYTES]);

#endif
