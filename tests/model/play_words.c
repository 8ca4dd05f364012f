/* The operations of a text's play that are about its words. */
#include "model/compare.h"
#include "model/completions.h"
#include "model/play_text.h"

struct bytes play_choose_parts(struct text_play *play, const char *const *parts, size_t count) {
    struct bytes bytes = {take(0, 1), 0};
    uint64_t state = choose(play->script, 256);
    for (size_t left = choose_length(play->script, play->longest / 2); left--;) {
        const char *part = parts[random_below(&state, count)];
        bytes.data = splice(bytes.data, 1, bytes.length, bytes.length, 0, part, strlen(part));
        bytes.length += strlen(part);
    }
    return bytes;
}

void play_complete(struct text_play *play) {
    compare_completions(play->script, play->text, NULL, current(play));
}

/* Edits among a few short words that repeat, and then a count of one of them as a whole word. */
void play_edit_words(struct text_play *play) {
    static const char *const PARTS[] = {"a",      "b", "ab", "A", "k", "\u212A", "\u00E9",
                                        "\u00C9", "_", " ",  " ", " ", "\n",     "\xC3"};
    struct bytes bytes = play_choose_parts(play, PARTS, COUNT_OF(PARTS));
    const size_t offset = choose(play->script, current(play).length + 1);
    const struct bytes word = {copy_of(bytes.data, bytes.length),
                               min_size(bytes.length, 1 + choose(play->script, 3))};
    play_replace(play, offset, choose_length(play->script, current(play).length - offset), bytes);
    compare_finding(play->script, play->text, current(play), word,
                    DYNSA_WHOLE_WORD | (one_in(play->script, 2) ? DYNSA_IGNORE_CASE : 0));
    free(word.data);
}
