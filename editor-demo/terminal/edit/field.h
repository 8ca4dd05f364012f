/* The line that a prompt edits, and the answers that were given to it before. */
#ifndef DYNSA_TERMINAL_EDIT_FIELD_H
#define DYNSA_TERMINAL_EDIT_FIELD_H

#include "terminal/edit/keys.h"

enum { LONGEST_ANSWER = 1 << 16, MOST_ANSWERS = 50 };

/* A zeroed struct has none. */
struct answers {
    struct buffer newest_first[MOST_ANSWERS];
    size_t count;
};

void answers_add(struct answers *answers, const struct buffer *answer);
void answers_free(struct answers *answers);

struct field {
    size_t cursor;
    bool offered;    /* all of it is selected, and typing replaces it */
    size_t recalled; /* how many answers back it has gone */
};

static inline struct field field_offering(const struct buffer *line) {
    return (struct field){line->length, true, 0};
}

/* Applies a key to the line. False if the key does not edit or move. */
bool field_press(struct field *field, struct buffer *line, struct key key);
void field_insert(struct field *field, struct buffer *line, const char *bytes, size_t length);

/* Offers an older or a newer answer that differs from the line, if there is one. */
void field_recall(struct field *field, struct buffer *line, const struct answers *answers,
                  bool older);

#endif
