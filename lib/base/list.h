/* A circular, doubly linked list whose links live inside its items. */
#ifndef DYNSA_BASE_LIST_H
#define DYNSA_BASE_LIST_H

#include <stdbool.h>

/* The head of a list, or an item's place in one. A link that is in no list points to itself. */
struct link {
    struct link *next, *previous;
};

static inline void link_init(struct link *link) {
    link->next = link->previous = link;
}

/* For a head: the list is empty. For an item: it is in no list. */
static inline bool link_is_alone(const struct link *link) {
    return link->next == link;
}

static inline void link_remove(struct link *link) {
    link->previous->next = link->next;
    link->next->previous = link->previous;
    link_init(link);
}

static inline void list_append(struct link *list, struct link *link) {
    *link = (struct link){.next = list, .previous = list->previous};
    list->previous->next = link;
    list->previous = link;
}

/* Moves all items of another list to the end of this one. */
static inline void list_take_over(struct link *list, struct link *other) {
    if (link_is_alone(other))
        return;
    other->next->previous = list->previous;
    other->previous->next = list;
    list->previous->next = other->next;
    list->previous = other->previous;
    link_init(other);
}

#endif
