/* Saving, opening, exporting and importing, as operations of the play of a text. */
#include "model/allocator.h"
#include "model/invariants.h"
#include "model/play_text.h"
#include "model/sample_text.h"
#include "text/text.h"

#include <time.h>

/* A recent time, so that the played times make no pause among the clock's. It stays the same while
 * allocations are swept. */
static int64_t played_start;

/* Some are whole milliseconds and some are not, and they fall as well as rise. */
static int64_t played_time(dynsa_version version) {
    return played_start + 1000 * (int64_t)(1 + version * 37 % 1000) + (version / 16 % 3 == 2);
}

static void compare_saved(const dynsa_text *opened, const struct history_model *model) {
    CHECK_EQUAL(dynsa_text_version(opened, NULL), model->current);
    CHECK_EQUAL(dynsa_text_length(opened), model->versions[model->current].text.length);
    for (size_t version = 0; version < model->count; version++) {
        const struct copy *copy = &model->versions[version];
        uint8_t *bytes = take(copy->text.length, 1);
        dynsa_version_info info;
        size_t found = 0;
        if (!REFUSED(dynsa_text_read_version(opened, version, 0, copy->text.length, bytes),
                     copy->gone ? DYNSA_NOT_FOUND : DYNSA_OK) &&
            !copy->gone) {
            CHECK(memcmp(bytes, copy->text.data, copy->text.length) == 0);
            CHECK_OK(dynsa_text_versions(opened, version, &info, 1, &found));
            CHECK(info.parent == copy->parent &&
                  info.time == (copy->is_dated_ahead ? TIME_AHEAD : played_time(version)));
        }
        free(bytes);
    }
    check_text(opened);
}

/* The file has the text and its versions as they were when the save began. */
void play_finish_saving(struct text_play *play) {
    dynsa_text *opened = NULL;
    if (!play->saving.count)
        return;
    const dynsa_status status = dynsa_text_save_wait(play->text, DYNSA_UNTIL_DONE);
    CHECK(status == DYNSA_OK ||
          (status == DYNSA_ERROR_MEMORY && allocator_state.failures > play->failures));
    (void)allocator_check_status("dynsa_text_save_wait(", DYNSA_OK);
    if (status == DYNSA_OK) {
        CHECK_OK(dynsa_text_open(NULL, scratch_path(), &opened));
        compare_saved(opened, &play->saving);
    }
    dynsa_text_free(opened);
    free(play->saving.versions);
    play->saving = (struct history_model){0};
}

/* False if the commit failed. The clock's times would make each run of a play differ. */
static bool prepare_saving(struct text_play *play) {
    play_finish_saving(play);
    play_commit(play);
    if (!played_start || !(allocator_state.swept || play->has_saved))
        played_start = (int64_t)time(NULL) * 1000000;
    play->has_saved = true;
    set_times(play->text, played_time);
    return !play->model.edited;
}

static unsigned choose_save_flags(struct script *script) {
    static const unsigned FLAGS[] = {0, DYNSA_SAVE_NO_INDEX, DYNSA_SAVE_NO_NEW_INDEX};
    return FLAGS[choose(script, COUNT_OF(FLAGS))];
}

static void continue_with(struct text_play *play, dynsa_text *opened) {
    live_searches_end(&play->live_searches[0]);
    live_searches_end(&play->live_searches[1]);
    dynsa_text_free(play->text);
    play->text = opened;
}

bool append_bytes(void *context, const void *bytes, size_t length) {
    struct bytes *all = context;
    CHECK(length > 0);
    all->data = splice(all->data, 1, all->length, all->length, 0, bytes, length);
    all->length += length;
    return true;
}

void play_export(struct text_play *play) {
    const unsigned flags = choose_save_flags(play->script);
    struct bytes image = {NULL, 0};
    dynsa_text *imported = NULL;
    say("export with flags %u", flags);
    if (prepare_saving(play) &&
        !REFUSED(dynsa_text_export(play->text, flags, append_bytes, &image), DYNSA_OK))
        (void)REFUSED(dynsa_text_import(&play->options, image.data, image.length, &imported),
                      DYNSA_OK);
    free(image.data);
    if (imported)
        compare_saved(imported, &play->model);
    if (imported && !one_in(play->script, 3))
        continue_with(play, imported);
    else
        dynsa_text_free(imported);
}

void play_start_saving(struct text_play *play) {
    if (!HAS_FILES)
        return;
    const unsigned flags = choose_save_flags(play->script);
    say("start saving with flags %u", flags);
    if (!prepare_saving(play) ||
        REFUSED(dynsa_text_save_start(play->text, scratch_path(), flags), DYNSA_OK))
        return;
    play->failures = allocator_state.failures;
    play->saving = play->model; /* the bytes of a version stay, also once it is gone */
    play->saving.versions =
        copy_of(play->model.versions, play->model.count * sizeof *play->model.versions);
}

void play_save(struct text_play *play) {
    if (!HAS_FILES) {
        play_export(play);
        return;
    }
    say("save");
    if (!prepare_saving(play) || REFUSED(dynsa_text_save(play->text, scratch_path()), DYNSA_OK) ||
        one_in(play->script, 3))
        return;
    dynsa_options options = play->options;
    dynsa_text *opened = NULL;
    options.flags |= !one_in(play->script, 3)  ? 0
                     : one_in(play->script, 2) ? DYNSA_READ_WHOLE
                                               : DYNSA_NO_MAPPING;
    say("open with flags %u", options.flags);
    if (!REFUSED(dynsa_text_open(&options, scratch_path(), &opened), DYNSA_OK))
        continue_with(play, opened);
}
