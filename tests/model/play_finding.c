/* The operations of a play that search its text, and compare the answer with the model's. */
#include "model/allocator.h"
#include "model/compare.h"
#include "model/oracle.h"
#include "model/play_text.h"
#include "model/random_text.h"

struct bytes play_choose_pattern(struct text_play *play, struct bytes source, size_t longest) {
    return play->choose_regex ? play->choose_regex(play->script, source)
                              : choose_excerpt(play->script, play->palette, source, longest);
}

unsigned play_choose_flags(struct text_play *play) {
    if (play->choose_regex == choose_misspelt)
        return choose_approximate_flags(play->script);
    if (play->choose_regex) {
        static const unsigned CHOICES[] = {0, 0, DYNSA_FEWER_EMPTY, DYNSA_IGNORE_CASE};
        return REGEX | CHOICES[choose(play->script, COUNT_OF(CHOICES))];
    }
    const unsigned flags = (unsigned)choose(play->script, ALL_FLAGS + 1) & play->flags;
    return one_in(play->script, 2) ? flags : flags & (unsigned)choose(play->script, ALL_FLAGS + 1);
}

void play_find(struct text_play *play) {
    const struct bytes pattern = play_choose_pattern(play, current(play), 400);
    compare_finding(play->script, play->text, current(play), pattern, play_choose_flags(play));
    free(pattern.data);
}

/* A search that is typed: its first one to four letters, mostly with the flags that people use. */
void play_find_letters(struct text_play *play) {
    const struct bytes text = current(play);
    const size_t start = choose(play->script, text.length + 1);
    const unsigned flags =
        play_choose_flags(play) &
        (one_in(play->script, 3) ? ALL_FLAGS
                                 : DYNSA_IGNORE_CASE | DYNSA_OVERLAPPING | DYNSA_WHOLE_WORD);
    for (size_t end = start, letters = 0, length = 0; end < text.length && letters < 4; letters++) {
        (void)naive_decode(text, end, &length);
        end += length;
        compare_finding(play->script, play->text, text,
                        (struct bytes){text.data + start, end - start}, flags);
    }
    play->work += 2 * text.length;
}

void play_live(struct text_play *play) {
    struct live_searches *chosen =
        &play->live_searches[choose(play->script, COUNT_OF(play->live_searches))];
    if (!chosen->search || one_in(play->script, 8)) {
        const struct bytes pattern = play_choose_pattern(play, current(play), 40);
        live_searches_begin(chosen, play->text, pattern, play_choose_flags(play));
    }
    live_searches_compare(chosen, play->script, current(play));
    if (one_in(play->script, 2)) {
        live_searches_compare_history(chosen, play->script, &play->model);
        play->work += play->model.count * current(play).length / 4;
    }
}

void play_find_lost(struct text_play *play) {
    const struct history_model *model = &play->model;
    const struct bytes source = one_in(play->script, 3)
                                    ? play->removed
                                    : model->versions[choose(play->script, model->count)].text;
    const struct bytes pattern = play_choose_pattern(play, source, 400);
    compare_history(play->script, play->text, model, pattern, play_choose_flags(play));
    play->work += model->count * current(play).length / 4;
    free(pattern.data);
}

/* Returns how many it replaced. */
static size_t replace_in_model(struct text_play *play, struct matches all, size_t from,
                               struct bytes bytes) {
    size_t count = 0;
    bool changed = false;
    for (size_t i = 0, grown = 0; i < all.count; i++) {
        if (all.at[i].offset < from)
            continue;
        count++;
        if (!changed && (changed = all.at[i].length || bytes.length))
            history_model_commit(&play->model);
        history_model_replace(&play->model, all.at[i].offset + grown, all.at[i].length, bytes);
        grown += bytes.length - all.at[i].length;
        from = all.at[i].offset + all.at[i].length;
    }
    if (changed) {
        history_model_commit(&play->model);
        play_follow_limit(play);
    }
    return count;
}

void play_replace_all(struct text_play *play) {
    const struct bytes pattern = play_choose_pattern(play, current(play), 12);
    const struct bytes bytes = choose_text(play->script, play->palette, 6);
    const unsigned flags = play_choose_flags(play);
    const size_t length = current(play).length;
    const size_t from = length - choose(play->script, min_size(length, 600) + 1);
    const struct matches all = naive_matches(current(play), pattern, flags);
    size_t count = 0;
    say("replace all from %zu", from);
    say_bytes("with", bytes.data, bytes.length);
    dynsa_query *query = make_query(pattern, flags, NULL);
    if (query && !all.unknown &&
        !REFUSED(dynsa_text_replace_all(play->text, query, from, DYNSA_END, bytes.data,
                                        bytes.length, &count),
                 DYNSA_OK))
        CHECK_EQUAL(count, replace_in_model(play, all, from, bytes));
    else
        play_follow_refusal(play);
    dynsa_query_free(query);
    free(all.at);
    free(bytes.data);
    free(pattern.data);
}
