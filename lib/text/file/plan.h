/* What one save will write, and where.
 *
 * A plan is made in three steps: list the blobs, place them, and encode the manifest, which names
 * them by their positions. Like an encoder, it notes a lack of memory and goes on. */
#ifndef DYNSA_TEXT_FILE_PLAN_H
#define DYNSA_TEXT_FILE_PLAN_H

#include "buffer/string.h"
#include "text/file/output.h"

/* What saving keeps of each string. */
struct saved_string {
    struct address address; /* of its last copy in a file */
    uint64_t planned_by;    /* the serial of the last plan that listed it */
    uint64_t used;          /* the total length of some of its pieces, while a plan counts it */
    bool is_for_history;    /* that plan has listed it for the history alone */
};

struct plan_entry {
    const uint8_t *bytes;
    size_t length;
    struct blob_checker *checker;
    bool essential; /* damage in it fails the save; any other is written so that it stays damaged */
    struct string *string;   /* whose bytes these are, or null */
    struct address *address; /* null for a chunk and the root */
    struct address before;
    uint64_t position; /* at which it is to be written; 0 if the file has it */
};

struct plan {
    struct memory *memory;
    struct saved_file *saved;
    uint64_t serial;            /* unique to this plan; the nonce of a new file that it writes */
    struct plan_entry *entries; /* those to be written are in the order of their positions */
    size_t count, capacity;
    struct encoder manifest, root;
    struct encoder history, history_root; /* empty unless a history is kept apart */
    struct chunks chunks;                 /* of both */
    struct header header;
    struct output output;
    bool failed;  /* for lack of memory */
    bool damaged; /* bytes that it has copied are not to be trusted */
};

INTERNAL void plan_init(struct plan *plan, struct saved_file *saved);

/* Sets the memory that the plan allocates from. Call this before anything is added. */
INTERNAL void plan_use_memory(struct plan *plan, struct memory *memory);

/* Adds a string's bytes as a blob, unless the plan has them. The caller keeps the string alive. */
INTERNAL void plan_add_string(struct plan *plan, struct string *string, struct saved_string *saved,
                              bool essential);
INTERNAL void plan_add(struct plan *plan, struct plan_entry entry);

/* Decides whether to append or to start a new file, and gives each blob its address. The output is
 * open. */
INTERNAL void plan_place(struct plan *plan, enum content content);

/* Adds the chunks and the roots, and completes the header. False if memory runs out. */
INTERNAL bool plan_seal(struct plan *plan);

/* If the plan's file is in place, updates the struct saved_file, whose memory is `memory`. After a
 * failure or an export, restores the blobs' old addresses. It frees the plan either way. */
INTERNAL void plan_end(struct plan *plan, struct memory *memory, bool in_place);

/* Takes the place of plan_end in the child of a fork, whose parent continues the save. It leaves
 * the file and its lock alone, and also the plan's memory, which a worker may have been
 * changing. */
INTERNAL void plan_disown(struct plan *plan);

#endif
