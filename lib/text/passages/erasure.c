/* Erasures. Their steps all lead away from one side: they were made one after the other, or were
 * typed one after the other and then undone. */
#include "text/passages/passage.h"

/* What a version's outgoing step erases; empty unless it only removes one range. */
static dynsa_match erased_range(const dynsa_text *text, struct version version) {
    const struct outgoing_step outgoing = text_outgoing_step(text, version);
    if (outgoing.changes.count != 1 ||
        change_side(changes_at(outgoing.changes, 0), other_side(outgoing.side)).length)
        return (dynsa_match){0, 0};
    return outgoing_range(&outgoing, 0);
}

static bool touches_hole(dynsa_match range, size_t hole) {
    return range.length && range.offset <= hole && hole <= range.offset + range.length;
}

/* The version whose outgoing step may go on with an erasure after this one's, or none. */
static struct version next_in_erasure(const dynsa_text *text, struct version version) {
    const struct version none = {0};
    if (version_equals(version, text->versions.current))
        return none;
    if (version_is_on_path(version)) {
        const struct version child = version_redo(version);
        if (version_equals(child, text->versions.current))
            return child;
        return is_long_pause(version_time(child), version_time(version_redo(child))) ? none : child;
    }
    const struct version parent = version_parent(version);
    if (version_is_on_path(parent) || version_number(parent) + 1 != version_number(version))
        return none;
    return is_long_pause(version_time(parent), version_time(version)) ? none : parent;
}

/* Adds the other steps of the last one's run, as far as they lead away from the same side. */
static void take_rest_of_run(const dynsa_text *text, struct erasure *erasure) {
    if (version_equals(erasure->last, text->versions.current))
        return;
    const bool was_made = version_is_on_path(erasure->last);
    const struct version step = was_made ? version_redo(erasure->last) : erasure->last;
    const struct log_place place = step_place(step, OLD_SIDE);
    const struct step_run *run = place_run(place);
    const size_t split = min_size(minus(step.block->path_end, run->first), run->steps);
    const struct range rest =
        was_made ? (struct range){place.done + 1, split} : (struct range){split, place.done};
    if (rest.from >= rest.to)
        return;
    const dynsa_match range =
        change_side(run_change(run, rest.from, rest.to), was_made ? OLD_SIDE : NEW_SIDE);
    erasure->range = (dynsa_match){range.offset, erasure->range.length + range.length};
    erasure->last = (struct version){step.block, run->first + (was_made ? split - 2 : split)};
}

struct erasure erasure_from(const dynsa_text *text, struct version version) {
    struct erasure erasure = {erased_range(text, version), version};
    while (erasure.range.length) {
        take_rest_of_run(text, &erasure);
        const struct version next = next_in_erasure(text, erasure.last);
        const dynsa_match range = next.block ? erased_range(text, next) : (dynsa_match){0, 0};
        if (!touches_hole(range, erasure.range.offset))
            break;
        erasure = (struct erasure){{range.offset, erasure.range.length + range.length}, next};
    }
    return erasure;
}

struct version erasure_before(const dynsa_text *text, struct version version) {
    const struct version none = {0};
    const dynsa_match own = erased_range(text, version);
    if (!own.length)
        return none;
    const struct version before = version_is_on_path(version)
                                      ? version_parent(version)
                                      : versions_after(&text->versions, version);
    if (!before.block || !version_equals(next_in_erasure(text, before), version))
        return none;
    const dynsa_match range = erased_range(text, before);
    return range.length && touches_hole(own, range.offset) ? before : none;
}

/* Of the versions whose outgoing steps are of one run, only the furthest from the current text can
 * have a passage. */
struct version passages_version_before(const struct versions *versions, struct version version) {
    struct version before = versions_before(versions, version);
    const struct log_block *block = before.block;
    if (!block || before.index + 1 == block->path_end || before.index + 1 == block->to)
        return before;
    const struct step_run *run = &block->log.runs[log_find_run(&block->log, before.index + 1)];
    if (version_is_on_path(before))
        before.index = max_size(minus(run->first, 1), block->from);
    else if (run->first <= before.index)
        before.index = max_size(run->first, block->path_end);
    return before;
}
