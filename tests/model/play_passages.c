/* Finding, describing and restoring passages, as operations of the play of a text. */
#include "model/allocator.h"
#include "model/compare.h"
#include "model/passage_model.h"
#include "model/play_text.h"
#include "model/random_text.h"

static bool are_same_ranges(dynsa_past_match a, dynsa_past_match b) {
    return a.version == b.version && a.offset == b.offset && a.length == b.length;
}

/* With a null query, it lists. */
static void compare_page(struct text_play *play, const dynsa_query *query,
                         struct model_passages right, size_t skipped, size_t capacity) {
    dynsa_past_match *page = take(capacity, sizeof *page);
    const dynsa_past_match *after = skipped ? &right.at[skipped - 1].all : NULL;
    size_t found = 0;
    if (query ? !REFUSED(dynsa_text_find_passages(play->text, query, after, page, capacity, &found),
                         DYNSA_OK)
              : !REFUSED(dynsa_text_list_passages(play->text, after, page, capacity, &found),
                         DYNSA_OK)) {
        CHECK_EQUAL(found, min_size(capacity, right.count - skipped));
        for (size_t i = 0; i < found; i++)
            CHECK(are_same_ranges(page[i], right.at[skipped + i].all));
    }
    free(page);
}

/* Idle work comes between its slices. */
static void compare_slices(struct text_play *play, const dynsa_query *const *queries, size_t count,
                           struct model_passages right) {
    dynsa_passage_search *search = NULL;
    dynsa_status status = DYNSA_PENDING;
    if (REFUSED(dynsa_passage_search_new(play->text, queries, count, &search), DYNSA_OK))
        return;
    for (size_t slices = 0; status == DYNSA_PENDING; slices++) {
        if (slices % 8 == 7)
            (void)ATTEMPT(dynsa_text_index(play->text, 0));
        status = ATTEMPT(dynsa_passage_search_advance(search, 0));
    }
    dynsa_past_match *all = take(right.count, sizeof *all);
    size_t total = 0;
    if (status != DYNSA_ERROR_MEMORY) {
        CHECK_OK(dynsa_passage_search_find(search, 0, all, right.count, &total));
        CHECK_EQUAL(total, right.count);
        for (size_t i = 0; i < total; i++)
            CHECK(are_same_ranges(all[i], right.at[i].all));
    }
    free(all);
    dynsa_passage_search_free(search);
}

static size_t line_of_offset(struct bytes text, size_t offset) {
    size_t line = 0;
    for (size_t at = 0; at < offset; at++)
        line += text.data[at] == '\n' ||
                (text.data[at] == '\r' && (at + 1 == text.length || text.data[at + 1] != '\n'));
    return line;
}

/* Whether the current text is the passage's version but for changes inside the passage. */
static bool is_just_deleted(const struct history_model *model,
                            const struct model_passage *passage) {
    const struct copy *next = model_next_copy(model, passage->last);
    if (next != &model->uncommitted && (model->edited || next != &model->versions[model->current]))
        return false;
    if (passage->last != passage->all.version)
        return true;
    const size_t length = model->versions[passage->last].text.length;
    const size_t end = passage->all.offset + passage->all.length;
    size_t *kept_at = history_model_kept_bytes(model, passage->last);
    bool is_all = true;
    for (size_t at = 0; at < length; at++)
        if (at < passage->all.offset || (at == passage->all.offset && kept_at[at]))
            is_all &= kept_at[at] == at + 1;
    for (size_t at = end - 1; at < length; at++)
        if (at >= end || kept_at[at])
            is_all &= kept_at[at] + length == at + 1 + next->text.length && kept_at[at];
    free(kept_at);
    return is_all;
}

static void compare_description(struct text_play *play, const struct model_passage *passage,
                                const dynsa_query *query) {
    const dynsa_past_match all = passage->all;
    const struct bytes old = play->model.versions[all.version].text;
    const struct bytes now = current(play);
    dynsa_passage_info info;
    dynsa_past_match line;
    dynsa_match changed[4];
    size_t total = 0;
    if (!REFUSED(dynsa_text_passage_line(play->text, all, query, &line, NULL), DYNSA_OK))
        CHECK(line.offset >= all.offset && line.offset + line.length <= all.offset + all.length &&
              !memchr(old.data + line.offset, '\n', line.length));
    if (!REFUSED(dynsa_text_passage_changes(play->text, all, changed, 4, &total), DYNSA_OK))
        CHECK(total && changed->offset >= all.offset &&
              changed->offset + changed->length <= all.offset + all.length);
    if (REFUSED(dynsa_text_passage_info(play->text, all, &info), DYNSA_OK))
        return;
    CHECK(info.offset <= now.length && info.length <= now.length - info.offset);
    CHECK_EQUAL(info.line, line_of_offset(old, all.offset));
    if (!is_just_deleted(&play->model, passage))
        return;
    uint8_t *restored = splice(copy_of(now.data, now.length), 1, now.length, info.offset,
                               info.length, old.data + all.offset, all.length);
    CHECK(now.length - info.length + all.length == old.length &&
          memcmp(restored, old.data, old.length) == 0);
    free(restored);
}

/* A range that a step removes lies in a passage, unless that would be just white space. */
static void compare_widening(struct text_play *play, const struct model_passage *passage) {
    size_t *kept_at = history_model_kept_bytes(&play->model, passage->last);
    const bool is_first = passage->last == passage->all.version;
    size_t at = is_first ? passage->all.offset : 0;
    while (kept_at[at])
        at++;
    dynsa_past_match wide;
    if (!REFUSED(dynsa_text_passage(play->text, (dynsa_past_match){passage->last, at, 1}, &wide),
                 DYNSA_OK))
        CHECK(are_same_ranges(wide, passage->all));
    free(kept_at);
}

void play_passages(struct text_play *play) {
    const struct history_model *model = &play->model;
    const size_t count = choose(play->script, 3);
    const unsigned flags = play_choose_flags(play);
    const struct bytes source = model->versions[choose(play->script, model->count)].text;
    struct bytes patterns[2];
    dynsa_query *queries[2] = {NULL, NULL};
    bool made = true;
    say("find passages");
    for (size_t i = 0; i < count; i++) {
        patterns[i] = play_choose_pattern(play, source, 5);
        queries[i] = make_query(patterns[i], flags, NULL);
        made &= queries[i] != NULL;
    }
    const struct model_passages right =
        made ? model_found_passages(model, patterns, count, flags) : (struct model_passages){0};
    if (right.at && count < 2) {
        compare_page(play, queries[0], right, 0, right.count + 1);
        compare_page(play, queries[0], right, choose(play->script, right.count + 1), 2);
    }
    if (right.at)
        compare_slices(play, (const dynsa_query *[]){queries[0], queries[1]}, count, right);
    for (size_t i = 0; right.at && i < min_size(right.count, 3); i++) {
        const struct model_passage *passage = &right.at[i ? choose(play->script, right.count) : 0];
        compare_description(play, passage, queries[0]);
        compare_widening(play, passage);
    }
    for (size_t i = 0; i < count; i++) {
        dynsa_query_free(queries[i]);
        free(patterns[i].data);
    }
    free(right.at);
    play->work += model->count * current(play).length / 4;
}
