/* A text's word list: the counts of its words, kept up to date by idle work.
 *
 * An edit only notes its range, and keeps the rope from before it. Idle work then subtracts the
 * words around that range in the old rope, and adds those in the new one. It does so in rounds, so
 * that edits may come between its steps:
 *
 *     round.old --- round.changes ---> round.new --- edits.changes ---> the text
 *     `-- the tree is somewhere on this way --'      (edits.old)
 *
 * The first round leads from an empty rope. A query reads the tree, and scans what is left of both
 * ways. If memory runs out, the list is dropped and begun again. */
#ifndef DYNSA_TEXT_WORDS_WORD_LIST_H
#define DYNSA_TEXT_WORDS_WORD_LIST_H

#include "buffer/changes.h"
#include "text/words/word_tree.h"

/* Some changes, and how far their words have been counted. */
struct word_changes {
    struct reader sides[2]; /* by enum side */
    struct changes changes;
    size_t next,
        done; /* a change, and its starts that are done: those of the old side come first */
};

/* Gets a range of starts whose words were removed, with a sign of -1, or added, with 1. */
typedef void word_range_visitor(void *context, struct reader *reader, struct range starts,
                                int sign);

/* Shows the ranges that are left, up to about so many starts, and counts them as done. Returns how
 * many starts it showed. With a null visitor it only does that. */
INTERNAL size_t word_changes_advance(struct word_changes *changes, size_t most,
                                     word_range_visitor *visit, void *context);

/* Its address must not change once it is initialised. */
struct word_list {
    enum {
        WORDS_UNWANTED,
        WORDS_NOT_BEGUN,
        WORDS_LISTED,
        WORDS_TOO_MANY,  /* until the text's length has halved or doubled */
        WORDS_OVER_LIMIT /* until the memory limit leaves twice the room */
    } state;
    const dynsa_words *rule;
    size_t refused_at; /* the length at WORDS_TOO_MANY, or the room at WORDS_OVER_LIMIT */
    struct memory *memory, *rope_memory;
    struct word_tree tree;
    struct {
        struct rope *ropes[2]; /* by enum side */
        struct change_set changes;
        size_t next, done;
    } round;
    struct {
        bool any; /* the text has another rope than `old` */
        struct rope *old;
        struct change_set changes;
    } edits;
};

/* Drops the list, which idle work begins again. */
INTERNAL void word_list_clear(struct word_list *list);

/* Call these for each edit, and before each change of the text's rope. They cannot fail. */
INTERNAL void word_list_edit(struct word_list *list, size_t offset, size_t old_length,
                             size_t new_length);
INTERNAL void word_list_keep_rope(struct word_list *list, struct rope *rope);

/* The task that brings the list up to date, as index/segments.h defines a task. The list may grow
 * by `room` bytes. */
INTERNAL dynsa_status word_list_step(struct word_list *list, struct rope *rope, size_t room);

/* Lets go of all old ropes: it catches up if that is quick, and else drops the list. */
INTERNAL void word_list_release_ropes(struct word_list *list, struct rope *rope);

/* For a query: shows the ranges that must be scanned, and returns the tree to add them to. If the
 * list would not help, that is null, and the one range is the whole text. */
INTERNAL const struct word_tree *word_list_read(const struct word_list *list,
                                                const struct rope *rope, word_range_visitor *visit,
                                                void *context);

/* How many starts word_list_read would show; SIZE_MAX if there is no list. */
INTERNAL size_t word_list_lag(const struct word_list *list, const struct rope *rope);

#endif
