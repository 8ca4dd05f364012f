/* A survey: the keys that have any entry, from one listing of the whole store. Each new file would
 * otherwise cost three listings of a 256th of it. */
#ifndef DYNSA_STORE_RECORDER_SURVEY_H
#define DYNSA_STORE_RECORDER_SURVEY_H

#include "store/recorder/known_files.h"

/* A zeroed struct has not been taken. */
struct survey {
    uint64_t *keys; /* rising */
    size_t count, capacity;
    uint64_t epoch; /* of ALL_FILES */
    bool is_taken;
};

/* Lists the keys. It also notes which of the files have a history, and removes the entries that
 * erasing all has voided. Errors: MEMORY, IO. */
INTERNAL dynsa_status survey_take(struct survey *survey, struct known_files *files);
INTERNAL void survey_free(struct survey *survey, struct memory *memory);

/* Whether a key may have an entry. Always true if the survey has not been taken. */
INTERNAL bool survey_may_have(const struct survey *survey, uint64_t key);

#endif
