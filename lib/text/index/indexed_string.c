#include "text/index/indexed_string.h"

static struct string_states *states_of(const struct indexed_string *string) {
    return string->base.owner->context;
}

static struct indexed_string *string_at(const struct link *list, struct link *link) {
    return link == list ? NULL : CONTAINER_OF(link, struct indexed_string, in_state);
}

void string_states_init(struct string_states *states) {
    *states = (struct string_states){0};
    for (size_t state = 0; state < STRING_STATES; state++)
        link_init(&states->in_state[state]);
}

struct indexed_string *string_states_first(const struct string_states *states,
                                           enum string_state state) {
    return string_at(&states->in_state[state], states->in_state[state].next);
}

struct indexed_string *indexed_string_next(const struct indexed_string *string) {
    return string_at(&states_of(string)->in_state[string->state], string->in_state.next);
}

void indexed_string_set_state(struct indexed_string *string, enum string_state state) {
    ASSERT(!string->base.references == (state >= UNREFERENCED_IN_SORT));
    string->state = state;
    link_remove(&string->in_state);
    list_append(&states_of(string)->in_state[state], &string->in_state);
}

void string_states_move_all(struct string_states *states, enum string_state from,
                            enum string_state to, enum list_end end) {
    ASSERT(from != to);
    struct link *moved = &states->in_state[from];
    for (struct link *link = moved->next; link != moved; link = link->next)
        string_at(moved, link)->state = to;
    if (end == LIST_FRONT)
        list_take_over(moved, &states->in_state[to]);
    list_take_over(&states->in_state[to], moved);
}

static void set_ends(struct indexed_string *string, uint32_t indexed_end, uint32_t required_end) {
    struct string_states *states = states_of(string);
    states->lacking_keys -= string->indexed_end < string->required_end;
    string->indexed_end = indexed_end;
    string->required_end = required_end;
    states->lacking_keys += indexed_end < required_end;
}

void indexed_string_set_indexed_end(struct indexed_string *string, uint32_t end) {
    set_ends(string, end, string->required_end);
}

void indexed_string_set_required_end(struct indexed_string *string, uint32_t end) {
    set_ends(string, string->indexed_end, end);
}

void indexed_string_free(struct indexed_string *string) {
    ASSERT(!string->spans.root && !string->stale.root && !string->required_end);
    link_remove(&string->in_state);
    string_free(&string->base);
}

static void on_new(struct string *base) {
    struct indexed_string *string = indexed_string_of(base);
    link_init(&string->pending);
    link_init(&string->in_state);
    indexed_string_set_state(string, NOT_REQUESTED);
}

static void on_unreferenced(struct string *base) {
    struct indexed_string *string = indexed_string_of(base);
    if (string->state == SORTING)
        indexed_string_set_state(string, UNREFERENCED_IN_SORT);
    else if (string->parts || string->member)
        indexed_string_set_state(string, UNREFERENCED);
    else
        indexed_string_free(string);
}

struct string_owner string_states_owner(struct string_states *states, struct memory *memory,
                                        size_t size) {
    return (struct string_owner){memory, size, on_new, on_unreferenced, states};
}
