#include "search/history/newest.h"

#include "base/base.h"

static bool comes_before(dynsa_past_match a, dynsa_past_match b) {
    return a.version != b.version ? a.version > b.version : a.offset < b.offset;
}

/* Puts a match into the hole at `at`, or further down. */
static void sink(dynsa_past_match *heap, size_t size, size_t at, dynsa_past_match match) {
    for (size_t child = 2 * at + 1; child < size; at = child, child = 2 * at + 1) {
        child += child + 1 < size && comes_before(heap[child], heap[child + 1]);
        if (!comes_before(match, heap[child]))
            break;
        heap[at] = heap[child];
    }
    heap[at] = match;
}

static void make_heap(dynsa_past_match *heap, size_t size) {
    for (size_t at = size / 2; at-- > 0;)
        sink(heap, size, at, heap[at]);
}

void newest_add(struct newest *newest, dynsa_past_match match) {
    if (newest->ignored) {
        newest->ignored--;
        return;
    }
    if (newest->count < newest->capacity)
        newest->out[newest->count] = match;
    if (newest->count == newest->capacity)
        make_heap(newest->out, newest->capacity);
    if (newest->count >= newest->capacity && newest->capacity && comes_before(match, *newest->out))
        sink(newest->out, newest->capacity, 0, match);
    newest->count++;
}

size_t newest_sort(struct newest *newest) {
    dynsa_past_match *heap = newest->out;
    const size_t kept = min_size(newest->count, newest->capacity);
    size_t in_order = 1;
    while (in_order < kept && comes_before(heap[in_order - 1], heap[in_order]))
        in_order++;
    if (in_order >= kept)
        return kept;
    make_heap(heap, kept);
    for (size_t size = kept; --size;) {
        const dynsa_past_match last = heap[0];
        sink(heap, size, 0, heap[size]);
        heap[size] = last;
    }
    return kept;
}
