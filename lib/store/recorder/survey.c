#include "store/recorder/survey.h"

struct surveying {
    struct survey *survey;
    struct known_files *files;
};

static dynsa_status survey_key(void *context, const struct store_entry *entries, size_t count) {
    const struct surveying *surveying = context;
    struct survey *survey = surveying->survey;
    struct known_files *files = surveying->files;
    uint64_t *grown = memory_grow(files->folder->memory, survey->keys, &survey->capacity,
                                  survey->count + 1, sizeof *grown);
    if (!grown)
        return DYNSA_ERROR_MEMORY;
    survey->keys = grown;
    grown[survey->count++] = entries->key;
    uint64_t epoch = survey->epoch;
    bool has_history = false;
    for (size_t i = 0; i < count; i++)
        epoch = entries[i].epoch > epoch ? entries[i].epoch : epoch;
    for (size_t i = 0; i < count; i++) {
        if (entry_is_history(&entries[i]) && entries[i].epoch < epoch)
            (void)folder_remove(files->folder, &entries[i]);
        else
            has_history |= entry_is_history(&entries[i]);
    }
    struct known_file *file = has_history ? known_file_find(files, entries->key) : NULL;
    if (file)
        file->has_history = true;
    return DYNSA_OK;
}

dynsa_status survey_take(struct survey *survey, struct known_files *files) {
    survey->count = 0;
    dynsa_status status = folder_epoch(files->folder, ALL_FILES, &survey->epoch);
    if (status == DYNSA_OK)
        status = folder_visit_keys(files->folder, survey_key, &(struct surveying){survey, files});
    survey->is_taken = status == DYNSA_OK;
    return status;
}

void survey_free(struct survey *survey, struct memory *memory) {
    memory_free(memory, survey->keys, survey->capacity, sizeof *survey->keys);
    *survey = (struct survey){0};
}

bool survey_may_have(const struct survey *survey, uint64_t key) {
    size_t low = 0;
    for (size_t high = survey->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (survey->keys[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return !survey->is_taken || (low < survey->count && survey->keys[low] == key);
}
