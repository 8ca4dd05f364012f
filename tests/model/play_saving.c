/* Saving and opening, as operations of the play of a text. */
#include "model/game.h"
#include "model/invariants.h"
#include "model/ledger.h"
#include "text/text.h"

static void compare_saved(const dynsa_text *opened, const struct annals *annals) {
    CHECK_EQUAL(dynsa_text_version(opened, NULL), annals->current);
    CHECK_EQUAL(dynsa_text_length(opened), annals->versions[annals->current].text.length);
    for (size_t version = 0; version < annals->count; version++) {
        const struct copy *copy = &annals->versions[version];
        uint8_t *bytes = take(copy->text.length, 1);
        CHECK_EQUAL(dynsa_text_read_version(opened, version, 0, copy->text.length, bytes),
                    copy->gone ? DYNSA_NOT_FOUND : DYNSA_OK);
        CHECK(copy->gone || memcmp(bytes, copy->text.data, copy->text.length) == 0);
        free(bytes);
    }
    check_text(opened);
}

/* The file has the text and its versions as they were when the save began. */
void game_finish_saving(struct game *game) {
    dynsa_text *opened = NULL;
    if (!game->saving.count)
        return;
    const dynsa_status status = dynsa_text_save_wait(game->text, DYNSA_UNTIL_DONE);
    CHECK(status == DYNSA_OK || (status == DYNSA_ERROR_MEMORY && ledger.failures > game->failures));
    (void)ledger_settle("dynsa_text_save_wait(", DYNSA_OK);
    if (status == DYNSA_OK) {
        CHECK_OK(dynsa_text_open(NULL, scratch_path(), &opened));
        compare_saved(opened, &game->saving);
    }
    dynsa_text_free(opened);
    free(game->saving.versions);
    game->saving = (struct annals){0};
}

/* False if the commit failed. The clock's times would make each run of a play differ. */
static bool prepare_saving(struct game *game) {
    const struct versions *versions = &game->text->versions;
    game_finish_saving(game);
    game_commit(game);
    for (size_t i = 0; i < versions->count; i++)
        versions_at(versions, i)->time = 1 + (int64_t)i;
    return !game->annals.edited;
}

void game_start_saving(struct game *game) {
    const unsigned flags = (unsigned)choose(game->script, 3);
    say("start saving with flags %u", flags);
    if (!prepare_saving(game) ||
        REFUSED(dynsa_text_save_start(game->text, scratch_path(), flags), DYNSA_OK))
        return;
    game->failures = ledger.failures;
    game->saving = game->annals; /* the bytes of a version stay, also once it is gone */
    game->saving.versions =
        copy_of(game->annals.versions, game->annals.count * sizeof *game->annals.versions);
}

void game_save(struct game *game) {
    say("save");
    if (!prepare_saving(game) || REFUSED(dynsa_text_save(game->text, scratch_path()), DYNSA_OK) ||
        one_in(game->script, 3))
        return;
    dynsa_options options = game->options;
    dynsa_text *opened = NULL;
    options.flags |= !one_in(game->script, 3)  ? 0
                     : one_in(game->script, 2) ? DYNSA_READ_WHOLE
                                               : DYNSA_NO_MAPPING;
    say("open with flags %u", options.flags);
    if (REFUSED(dynsa_text_open(&options, scratch_path(), &opened), DYNSA_OK))
        return;
    watch_end(&game->watches[0]);
    watch_end(&game->watches[1]);
    dynsa_text_free(game->text);
    game->text = opened;
}
