#include "model/passage_model.h"

#include "base/tuning.h"

#include <ctype.h>

enum {
    LINE_REACH = TUNED(200, 12),
    WORD_REACH = TUNED(40, 4),
    JOINED_BYTES = TUNED(512, 20),
    LINES_TO_BLANK = TUNED(24, 3),
    LEAST_CHARACTERS = TUNED(10, 3),
    MOST_PARAGRAPHS = 16
};

static const size_t NONE = SIZE_MAX;

struct extent {
    size_t from, to;
};

static bool white(uint8_t byte) {
    return byte && strchr(" \t\n\v\f\r", byte);
}

static bool wordlike(uint8_t byte) {
    return byte >= 0x80 || byte == '_' || isalnum(byte);
}

static bool is_crlf_middle(struct bytes text, size_t at) {
    return at && at < text.length && text.data[at - 1] == '\r' && text.data[at] == '\n';
}

static size_t count_breaks(struct bytes text, size_t from, size_t to) {
    size_t count = 0;
    for (size_t at = from; at < to; at++)
        count += text.data[at] == '\r' || text.data[at] == '\n';
    return count;
}

static struct extent trimmed(struct bytes text, size_t from, size_t to) {
    while (from < to && white(text.data[from]))
        from++;
    while (from < to && white(text.data[to - 1]))
        to--;
    return (struct extent){from, to};
}

static bool all_white(struct bytes text, size_t from, size_t to) {
    return trimmed(text, from, to).from == to;
}

static size_t line_start(struct bytes text, size_t at) {
    while (at && !count_breaks(text, at - 1, at))
        at--;
    return at;
}

static size_t line_end(struct bytes text, size_t at) {
    while (at < text.length && !count_breaks(text, at, at + 1))
        at++;
    return at;
}

static size_t past_break(struct bytes text, size_t end) {
    return end == text.length ? end : end + 1 + is_crlf_middle(text, end + 1);
}

static bool cuts_word(struct bytes text, size_t at) {
    return at && at < text.length && wordlike(text.data[at - 1]) && wordlike(text.data[at]);
}

static struct extent to_words(struct bytes text, struct extent range) {
    struct extent wide = range;
    while (cuts_word(text, wide.from))
        wide.from--;
    while (cuts_word(text, wide.to))
        wide.to++;
    return (struct extent){range.from - wide.from <= WORD_REACH ? wide.from : range.from,
                           wide.to - range.to <= WORD_REACH ? wide.to : range.to};
}

static struct extent to_characters(struct bytes text, struct extent range) {
    struct extent wide = range;
    for (size_t at = 0, length = 0; at < range.to; at += length) {
        (void)naive_decode(text, at, &length);
        length += is_crlf_middle(text, at + 1);
        wide.from = at <= range.from ? at : wide.from;
        wide.to = at + length;
    }
    return wide;
}

static struct extent to_lines(struct bytes text, struct extent removed, bool with_break) {
    const struct extent solid = trimmed(text, removed.from, removed.to);
    const struct extent words = to_words(text, removed);
    const size_t start = line_start(text, removed.from);
    const size_t end = line_end(text, removed.to);
    struct extent wide = removed;
    if (!count_breaks(text, removed.from, solid.from))
        wide.from = removed.from - start <= LINE_REACH ? start : words.from;
    if (!count_breaks(text, solid.to, removed.to) && end - removed.to > LINE_REACH)
        wide.to = words.to;
    else if (!count_breaks(text, solid.to, removed.to))
        wide.to = with_break ? past_break(text, end) : end;
    return to_characters(text, wide);
}

static size_t paragraph_start(struct bytes text, size_t at, size_t floor) {
    size_t start = line_start(text, at);
    for (size_t lines = 0; at - start <= LINE_REACH && start >= floor && lines <= LINES_TO_BLANK;
         lines++) {
        if (!start)
            return lines <= 1 ? 0 : NONE;
        const size_t kept = start;
        at = start - 1 - is_crlf_middle(text, start - 1);
        start = line_start(text, at);
        if (at - start <= LINE_REACH && all_white(text, start, at))
            return kept;
    }
    return NONE;
}

static size_t paragraph_end(struct bytes text, size_t at) {
    size_t end = line_end(text, at);
    for (size_t lines = 0; end - at <= LINE_REACH && lines <= LINES_TO_BLANK; lines++) {
        at = past_break(text, end);
        if (at == text.length)
            return lines <= 1 ? at : 0;
        end = line_end(text, at);
        if (end - at <= LINE_REACH && all_white(text, at, end))
            return at;
    }
    return 0;
}

/* Writes the paragraphs of a range if there is room, and counts them. */
static size_t paragraphs_of(struct bytes text, struct extent range,
                            struct extent out[MOST_PARAGRAPHS]) {
    size_t count = 0;
    bool after_blank = true;
    for (size_t at = range.from; at < range.to; at = past_break(text, line_end(text, at))) {
        const size_t end = min_size(line_end(text, at), range.to);
        const bool blank = all_white(text, at, end);
        count += after_blank && !blank;
        if (!blank && count <= MOST_PARAGRAPHS)
            out[count - 1] = (struct extent){after_blank ? at : out[count - 1].from, end};
        after_blank = blank;
    }
    return count;
}

const struct copy *model_next_copy(const struct history_model *model, dynsa_version version) {
    const struct copy *next = &model->uncommitted;
    while (next->parent != version && next->parent != DYNSA_NO_VERSION)
        next = &model->versions[next->parent];
    return next->parent == version ? next : &model->versions[model->versions[version].parent];
}

/* What the outgoing step of each version removes. */
struct loss {
    struct extent *removed;
    size_t count;
    bool only_erases, is_ancestor, goes_on; /* the last: an erasure that began earlier has it */
    const struct copy *step; /* the later of the two versions; null for uncommitted edits */
    dynsa_version next;      /* that an erasure may go on with */
};

static struct loss loss_of(const struct history_model *model, dynsa_version version) {
    const struct copy *own = &model->versions[version];
    const struct copy *next = model_next_copy(model, version);
    size_t *kept_at = history_model_kept_bytes(model, version);
    struct loss loss = {take(own->text.length, sizeof *loss.removed),
                        .is_ancestor = next->parent == version, .next = DYNSA_NO_VERSION};
    size_t kept = 0;
    for (size_t at = 0; at < own->text.length; at++) {
        kept += kept_at[at] != 0;
        if (!kept_at[at] && (!at || kept_at[at - 1]))
            loss.removed[loss.count++].from = at;
        if (!kept_at[at])
            loss.removed[loss.count - 1].to = at + 1;
    }
    loss.only_erases = loss.count == 1 && kept == next->text.length;
    if (next != &model->uncommitted)
        loss.step = loss.is_ancestor ? next : own;
    if (next != &model->uncommitted && (loss.is_ancestor || own->parent + 1 == version))
        loss.next = (dynsa_version)(next - model->versions);
    free(kept_at);
    return loss;
}

static bool goes_on_erasing(const struct loss *losses, const struct loss *first) {
    const struct loss *next = first->next == DYNSA_NO_VERSION ? NULL : &losses[first->next];
    return next && first->only_erases && next->only_erases &&
           (!next->step || first->step->is_dated_ahead == next->step->is_dated_ahead) &&
           first->is_ancestor == next->is_ancestor && next->removed->from <= first->removed->from &&
           first->removed->from <= next->removed->to;
}

static void add_passage(struct model_passages *all, struct model_passage passage) {
    all->at = splice(all->at, sizeof passage, all->count, all->count, 0, &passage, 1);
    all->count++;
}

static void add_erasure(struct model_passages *all, struct bytes text, const struct loss *losses,
                        dynsa_version version) {
    struct extent erased = *losses[version].removed;
    dynsa_version last = version;
    while (goes_on_erasing(losses, &losses[last])) {
        last = losses[last].next;
        const struct extent more = *losses[last].removed;
        erased = (struct extent){more.from, more.to + erased.to - erased.from};
    }
    const struct extent solid = trimmed(text, erased.from, erased.to);
    if (solid.from == solid.to)
        return;
    const bool in_line = !count_breaks(text, erased.from, erased.to);
    const struct extent core =
        in_line ? to_characters(text, to_words(text, erased)) : to_lines(text, erased, false);
    struct extent whole = core;
    struct extent paragraphs[MOST_PARAGRAPHS];
    if (last == version && paragraphs_of(text, solid, paragraphs) > 1)
        whole = (struct extent){min_size(core.from, paragraph_start(text, solid.from, 0)),
                                max_size(core.to, paragraph_end(text, solid.to))};
    add_passage(all, (struct model_passage){
                         {version, whole.from, whole.to - whole.from},
                         core.from,
                         core.to,
                         erased.from,
                         erased.to,
                         in_line || (last != version && !count_breaks(text, solid.to, erased.to)),
                         last});
}

static bool are_joined(struct bytes text, size_t from, size_t to) {
    size_t lines = 0;
    for (size_t at = from; at < to; at = line_end(text, at) + 1) {
        size_t word = at;
        while (word < min_size(line_end(text, at), to) && !wordlike(text.data[word]))
            word++;
        lines += word < min_size(line_end(text, at), to);
    }
    return lines <= 3 && minus(to, from) <= JOINED_BYTES;
}

static void add_changes(struct model_passages *all, struct bytes text, const struct loss *loss,
                        dynsa_version version) {
    struct extent *seeds = take(loss->count, sizeof *seeds);
    size_t count = 0;
    for (size_t i = 0; i < loss->count; i++)
        if (!all_white(text, loss->removed[i].from, loss->removed[i].to))
            seeds[count++] = loss->removed[i];
    for (size_t first = 0, next = 0, floor = 0; first < count; first = next) {
        struct extent core = {max_size(to_lines(text, seeds[first], true).from, floor), 0};
        struct extent solid = {0, 0};
        size_t end = 0;
        do {
            core.to = max_size(core.to, to_lines(text, seeds[next], true).to);
            solid = trimmed(text, seeds[first].from, seeds[next++].to);
            end = max_size(core.to, paragraph_end(text, solid.to));
        } while (next < count &&
                 (are_joined(text, core.to, to_lines(text, seeds[next], true).from) ||
                  to_lines(text, seeds[next], true).from < end));
        end = count_breaks(text, solid.from, solid.to) ? end : core.to;
        const size_t start = min_size(core.from, count_breaks(text, solid.from, solid.to)
                                                     ? paragraph_start(text, solid.from, floor)
                                                     : NONE);
        add_passage(
            all, (struct model_passage){
                     {version, start, end - start}, core.from, core.to, start, end, true, version});
        floor = end;
    }
    free(seeds);
}

struct model_passages model_all_passages(const struct history_model *model) {
    struct model_passages all = {take(0, sizeof *all.at), 0};
    struct loss *losses = take(model->count, sizeof *losses);
    for (size_t version = 0; version < model->count; version++)
        if (!model->versions[version].gone)
            losses[version] = loss_of(model, version);
    for (size_t version = 0; version < model->count; version++)
        if (!model->versions[version].gone && goes_on_erasing(losses, &losses[version]))
            losses[losses[version].next].goes_on = true;
    /* The steps, newest first. One that stands has taken from its parent, and an undone one has
     * lost its own version. The uncommitted edits are the newest. */
    for (size_t step = model->count + 1, standing = model->count; step-- > 0;) {
        dynsa_version version = step;
        if (step == standing) {
            version = step == model->count ? model->current : model->versions[step].parent;
            standing = (size_t)version;
        }
        if (version == DYNSA_NO_VERSION)
            continue;
        const struct bytes text = model->versions[version].text;
        if (losses[version].only_erases && !losses[version].goes_on)
            add_erasure(&all, text, losses, version);
        else if (!losses[version].only_erases)
            add_changes(&all, text, &losses[version], version);
    }
    for (size_t version = 0; version < model->count; version++)
        free(losses[version].removed);
    free(losses);
    return all;
}

/* Without white space, but for one blank between two words. */
static struct bytes squeezed(struct bytes text, size_t from, size_t to) {
    struct bytes out = {take(to - from, 1), 0};
    for (size_t at = from; at < to; at++) {
        if (white(text.data[at]))
            continue;
        if (out.length && white(text.data[at - 1]) && wordlike(text.data[at]) &&
            wordlike(out.data[out.length - 1]))
            out.data[out.length++] = ' ';
        out.data[out.length++] = text.data[at];
    }
    return out;
}

static bool has_part(struct bytes whole, struct bytes text, struct extent range, bool partial) {
    const struct bytes part = squeezed(text, range.from, range.to);
    bool found = false;
    for (size_t at = 0; !found && at + part.length <= whole.length; at++)
        found = memcmp(whole.data + at, part.data, part.length) == 0 &&
                (!cuts_word(whole, at) || (partial && !isdigit(part.data[0]))) &&
                (!cuts_word(whole, at + part.length) ||
                 (partial && !isdigit(part.data[part.length - 1])));
    free(part.data);
    return found;
}

static bool is_still_there(struct bytes current, struct bytes text,
                           const struct model_passage *passage) {
    struct extent paragraphs[MOST_PARAGRAPHS];
    const struct extent core = {passage->core_from, passage->core_to};
    const size_t count = paragraphs_of(text, core, paragraphs);
    if (count > MOST_PARAGRAPHS)
        return has_part(current, text, core, passage->may_be_partial);
    for (size_t i = 0; i < count; i++)
        if (!has_part(current, text, paragraphs[i], passage->may_be_partial))
            return false;
    return true;
}

static size_t count_characters(struct bytes text, size_t from, size_t to) {
    size_t count = 0;
    for (size_t at = from; at < to; at++)
        count += !white(text.data[at]) && (text.data[at] & 0xC0) != 0x80;
    return count;
}

/* Sets `unknown` if that cannot be told. */
static bool has_all(struct bytes bytes, const struct bytes *patterns, size_t count, unsigned flags,
                    bool *unknown) {
    bool all = true;
    for (size_t i = 0; i < count && all; i++) {
        const struct matches matches = naive_matches(bytes, patterns[i], flags);
        *unknown |= matches.unknown;
        all = matches.count > 0;
        free(matches.at);
    }
    return all;
}

struct model_passages model_found_passages(const struct history_model *model,
                                           const struct bytes *patterns, size_t count,
                                           unsigned flags) {
    struct model_passages all = model_all_passages(model);
    const struct bytes current =
        squeezed(model->uncommitted.text, 0, model->uncommitted.text.length);
    struct bytes *listed = take(all.count, sizeof *listed);
    size_t found = 0;
    bool unknown = false;
    for (size_t i = 0; i < all.count; i++) {
        const struct model_passage passage = all.at[i];
        const struct bytes text = model->versions[passage.all.version].text;
        bool wanted =
            count ? has_all((struct bytes){text.data + passage.all.offset, passage.all.length},
                            patterns, count, flags, &unknown)
                  : count_characters(text, passage.counted_from, passage.counted_to) >=
                        LEAST_CHARACTERS;
        const struct bytes own =
            squeezed(text, passage.all.offset, passage.all.offset + passage.all.length);
        for (size_t j = 0; wanted && j < found; j++)
            wanted =
                listed[j].length != own.length || memcmp(listed[j].data, own.data, own.length) != 0;
        if (wanted && !is_still_there(current, text, &passage)) {
            listed[found] = own;
            all.at[found++] = passage;
        } else {
            free(own.data);
        }
    }
    for (size_t i = 0; i < found; i++)
        free(listed[i].data);
    free(listed);
    free(current.data);
    if (unknown)
        free(all.at);
    return (struct model_passages){unknown ? NULL : all.at, found};
}
