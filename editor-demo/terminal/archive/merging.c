#include "terminal/archive/merging.h"

#include "terminal/file/versions.h"

#include <stdlib.h>

static bool make_map(const dynsa_text *source, struct version_map *out) {
    size_t count = 0;
    while (text_version_info(source, count).version != DYNSA_NO_VERSION)
        count++;
    *out = (struct version_map){calloc(count + 1, sizeof *out->to), count};
    for (size_t i = 0; out->to && i < count; i++)
        out->to[i] = DYNSA_NO_VERSION;
    return out->to;
}

static dynsa_status copy_step(dynsa_text *text, const dynsa_text *source, dynsa_version_info step,
                              struct version_map map) {
    dynsa_version *made = &map.to[step.version];
    if (step.parent == DYNSA_NO_VERSION)
        return text_take_version(text, source, step.version, made);
    const dynsa_status status = dynsa_text_checkout(text, map.to[step.parent]);
    return status == DYNSA_OK ? text_take_changes(text, source, step.parent, step.version, made)
                              : status;
}

dynsa_status merging_add_history(dynsa_text *text, struct note *note, const dynsa_text *source,
                                 const struct note *source_note, struct version_map *out) {
    if (!make_map(source, out))
        return DYNSA_ERROR_MEMORY;
    const dynsa_version last_own = dynsa_text_version(text, NULL);
    dynsa_status status = DYNSA_OK;
    for (dynsa_version_info step = text_version_info(source, 0);
         status == DYNSA_OK && step.version != DYNSA_NO_VERSION;
         step = text_version_info(source, step.version + 1)) {
        status = copy_step(text, source, step, *out);
        const dynsa_version made = out->to[step.version];
        if (status == DYNSA_OK && made != last_own &&
            (step.parent == DYNSA_NO_VERSION || note_has_first(source_note, step.version)))
            note_add_first(note, made);
    }
    return status == DYNSA_OK ? dynsa_text_checkout(text, out->to[dynsa_text_version(source, NULL)])
                              : status;
}
