/* Extended grapheme clusters. Here CR and LF count apart, and an invalid byte stands alone. */
#ifndef DYNSA_BUFFER_UNICODE_CLUSTERS_H
#define DYNSA_BUFFER_UNICODE_CLUSTERS_H

#include "buffer/unicode/utf8.h"

/* The end of the cluster that starts at an offset below the length. */
size_t cluster_end(struct reader *reader, size_t start);

/* The last boundary at or before a byte that can be told without reading further back. It stops at
 * `floor`, which is a known boundary. */
size_t cluster_safe_boundary(struct reader *reader, size_t offset, size_t floor);

/* The first such boundary after an offset, or the length. */
size_t cluster_safe_boundary_after(struct reader *reader, size_t offset);

/* The cluster that holds a byte. */
struct cluster {
    size_t start, end;
};

struct cluster cluster_at(struct reader *reader, size_t offset, size_t floor);

#endif
