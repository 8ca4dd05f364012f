/* The shape of the undo tree: children, the path to the current version, and ways between two. */
#include "text/versions/deletions.h"
#include "text/versions/versions.h"

/* Makes each of the versions [from, to) of a block lead to the next version of that block. */
static void clear_redos(struct log_block *block, size_t from, size_t to) {
    for (struct log_block **link = &block->redo; *link;)
        if ((*link)->parent.index >= from && (*link)->parent.index < to)
            *link = (*link)->other_redo;
        else
            link = &(*link)->other_redo;
}

void tree_make_redo(struct log_block *block) {
    const struct version parent = block->parent;
    clear_redos(parent.block, parent.index, parent.index + 1);
    block->other_redo = parent.block->redo;
    parent.block->redo = block;
}

bool tree_is_redo(const struct log_block *block) {
    const struct log_block *redo = block->parent.block ? block->parent.block->redo : NULL;
    while (redo && redo != block)
        redo = redo->other_redo;
    return redo != NULL;
}

void tree_attach(struct log_block *block, struct version parent) {
    ASSERT(!block->parent.block && version_number(parent) < block->first);
    block->parent = parent;
    block->sibling = parent.block->child;
    parent.block->child = block;
}

void tree_detach(struct log_block *block) {
    const struct version parent = block->parent;
    if (tree_is_redo(block))
        clear_redos(parent.block, parent.index, parent.index + 1);
    struct log_block **link = &parent.block->child;
    while (*link != block)
        link = &(*link)->sibling;
    *link = block->sibling;
    block->parent = (struct version){0};
}

struct version version_redo(struct version version) {
    const struct version next = {version.block, version.index + 1};
    if (version_is_on_path(next))
        return next;
    for (struct log_block *redo = version.block->redo; redo; redo = redo->other_redo)
        if (redo->parent.index == version.index)
            return (struct version){redo, 0};
    if (next.index < version.block->to)
        return next;
    struct log_block *child = version.block->child;
    while (child && child->parent.index != version.index)
        child = child->sibling;
    return (struct version){child, 0};
}

static void set_path_end(struct versions *versions, struct log_block *block, size_t end) {
    if (end > block->path_end)
        clear_redos(block, minus(block->path_end, 1), end - 1);
    block->path_end = end;
    deletions_queue(versions->deletions, block);
}

void versions_set_current(struct versions *versions, struct version target) {
    struct version fork = target;
    for (; fork.block->parent.block && !fork.block->path_end; fork = fork.block->parent) {
        set_path_end(versions, fork.block, fork.index + 1);
        tree_make_redo(fork.block);
    }
    for (struct log_block *left = versions->current.block; left && left != fork.block;
         left = left->parent.block)
        set_path_end(versions, left, 0);
    set_path_end(versions, fork.block, fork.index + 1);
    versions->current = target;
    versions->revision++;
    versions->writer.may_prepend = false;
    deletions_end_deferring(versions->deletions);
}

void versions_visit(struct versions *versions, struct version target, struct rope *rope) {
    versions_set_current(versions, target);
    versions_set_rope(versions, (struct version_rope){version_number(target), rope});
}

struct way {
    way_visitor *visit;
    void *context;
    dynsa_status status;
};

/* Shows the steps [from, to) of a block, as changes that lead away from one of their sides. */
static void visit_steps(struct way *way, const struct log_block *block, size_t from, size_t to,
                        enum side side) {
    if (from >= to)
        return;
    const size_t first = log_find_run(&block->log, from);
    const size_t last = log_find_run(&block->log, to - 1);
    for (size_t i = 0; i <= last - first && way->status == DYNSA_OK; i++) {
        const struct step_run *run = &block->log.runs[side == OLD_SIDE ? first + i : last - i];
        if (run->kind != RUN_MOVING)
            way->status = way->visit(
                way->context,
                run_changes(run, minus(from, run->first), min_size(to - run->first, run->steps)),
                side);
    }
}

/* Climbs from two versions until they are in one block, and shows the steps that the first undoes.
 * Returns how many blocks the second has left. */
static size_t climb_to_one_block(struct way *way, struct version *from, struct version *to) {
    size_t depth = 0;
    while (from->block != to->block && way->status == DYNSA_OK) {
        if (from->block->first > to->block->first) {
            visit_steps(way, from->block, 0, from->index + 1, NEW_SIDE);
            *from = from->block->parent;
        } else {
            *to = to->block->parent;
            depth++;
        }
    }
    return depth;
}

dynsa_status tree_visit_way(struct memory *scratch, struct version from, struct version to,
                            way_visitor *visit, void *context) {
    struct way way = {visit, context, DYNSA_OK};
    struct version fork = to;
    const size_t depth = climb_to_one_block(&way, &from, &fork);
    if (way.status != DYNSA_OK)
        return way.status;
    visit_steps(&way, fork.block, fork.index + 1, from.index + 1, NEW_SIDE);
    visit_steps(&way, fork.block, from.index + 1, fork.index + 1, OLD_SIDE);
    if (!depth)
        return way.status;
    struct version *down = memory_alloc(scratch, depth, sizeof *down);
    if (!down)
        return DYNSA_ERROR_MEMORY;
    for (size_t i = depth; i-- > 0; to = to.block->parent)
        down[i] = to;
    for (size_t i = 0; i < depth; i++)
        visit_steps(&way, down[i].block, 0, down[i].index + 1, OLD_SIDE);
    memory_free(scratch, down, depth, sizeof *down);
    return way.status;
}

struct net_changes {
    struct change_set *change_set;
    struct memory *memory;
    size_t room; /* for how many more changes */
};

static dynsa_status add_to_net_changes(void *context, struct changes changes, enum side from) {
    struct net_changes *net = context;
    if (changes.count >= net->room)
        return DYNSA_ERROR_LIMIT;
    net->room -= 1 + changes.count;
    return change_set_add(net->change_set, net->memory, changes, from) ? DYNSA_OK
                                                                       : DYNSA_ERROR_MEMORY;
}

dynsa_status tree_add_changes(struct change_set *change_set, struct memory *memory,
                              struct version from, struct version to, size_t most) {
    return tree_visit_way(memory, from, to, add_to_net_changes,
                          &(struct net_changes){change_set, memory, most});
}
