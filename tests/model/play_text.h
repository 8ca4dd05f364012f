/* The state of a play of one text, and the operations that more than one file has. */
#ifndef DYNSA_TESTS_MODEL_PLAY_TEXT_H
#define DYNSA_TESTS_MODEL_PLAY_TEXT_H

#include "model/live_searches.h"

struct text_play {
    struct script *script;
    dynsa_options options;
    dynsa_text *text;
    struct history_model model;
    size_t palette, longest;
    unsigned flags;       /* those that queries may have */
    size_t cursor;        /* where the last edit ended */
    struct bytes removed; /* by the last edit that removed anything */
    struct live_searches live_searches[2];
    struct bytes (*choose_regex)(struct script *script,
                                 struct bytes text); /* null for plain patterns */
    struct history_model
        saving;      /* what a save that is under way has; no versions if there is none */
    size_t failures; /* of the test allocator, when that began; other calls may take its steps */
    size_t work;
    bool has_saved; /* so the times of its versions are fixed */
};

static inline struct bytes current(const struct text_play *play) {
    return play->model.uncommitted.text;
}

/* play_text.c: frees the bytes. */
void play_replace(struct text_play *play, size_t offset, size_t old_length, struct bytes bytes);

/* play_finding.c */
struct bytes play_choose_pattern(struct text_play *play, struct bytes source, size_t longest);
unsigned play_choose_flags(struct text_play *play);
void play_find(struct text_play *play);
void play_find_letters(struct text_play *play);
void play_find_lost(struct text_play *play);
void play_live(struct text_play *play);
void play_replace_all(struct text_play *play);

/* play_passages.c */
void play_passages(struct text_play *play);

/* play_versions.c */
void play_follow_limit(struct text_play *play);

/* Follows a call that commits first and has run out of memory, perhaps after that commit. */
void play_follow_refusal(struct text_play *play);
void play_commit(struct text_play *play);
void play_undo_or_redo(struct text_play *play);
void play_undo_or_redo_often(struct text_play *play);
void play_keys(struct text_play *play);
void play_checkout(struct text_play *play);
void play_undo_by_editing(struct text_play *play);
void play_forget(struct text_play *play);

/* play_words.c. The first gives some of the parts, in any order. */
struct bytes play_choose_parts(struct text_play *play, const char *const *parts, size_t count);
void play_complete(struct text_play *play);
void play_edit_words(struct text_play *play);

/* play_saving.c */
void play_start_saving(struct text_play *play);
void play_finish_saving(struct text_play *play);
void play_save(struct text_play *play);
void play_export(struct text_play *play);

#endif
