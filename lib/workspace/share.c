/* Dividing a workspace's index_memory_limit among its texts. */
#include "workspace/workspace.h"

enum { ROOM_FOR_EDITS = TUNED(32 << 10, 500) };

static void set_share(dynsa_workspace *workspace, dynsa_text *text, size_t share) {
    if (!workspace->options.index_memory_limit)
        return;
    workspace->granted += share - text->index.memory.limit;
    text->index.memory.limit = share;
}

void share_begin(const dynsa_workspace *workspace, dynsa_text *text) {
    ASSERT(text->index.memory.used == 0);
    if (workspace->options.index_memory_limit)
        text->index.memory.limit = 0;
}

void share_widen(dynsa_workspace *workspace, dynsa_text *text) {
    set_share(workspace, text,
              text->index.memory.limit + workspace->options.index_memory_limit -
                  workspace->granted);
}

void share_narrow(dynsa_workspace *workspace, dynsa_text *text) {
    const struct memory *memory = &text->index.memory;
    if (!text->index.segments.sorter)
        set_share(workspace, text,
                  min_size(memory->limit, memory->used + (memory->used ? ROOM_FOR_EDITS : 0)));
}

void share_end(dynsa_workspace *workspace, dynsa_text *text) {
    if (workspace->options.index_memory_limit)
        workspace->granted -= text->index.memory.limit;
    dynsa_text_free(text);
}
