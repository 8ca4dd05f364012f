/* Extended grapheme clusters. Here CR and LF are two clusters, and an invalid byte is one by
 * itself. */
#ifndef DYNSA_BUFFER_UNICODE_CLUSTERS_H
#define DYNSA_BUFFER_UNICODE_CLUSTERS_H

#include "buffer/unicode/utf8.h"

/* The end of the cluster that starts at an offset below the length. */
INTERNAL size_t cluster_end(struct reader *reader, size_t start);

/* The last boundary at or before a byte that is a boundary whatever comes earlier, so that reading
 * can start there. It stops at `floor`, which is a known boundary. */
INTERNAL size_t cluster_safe_boundary(struct reader *reader, size_t offset, size_t floor);

/* The first such boundary after an offset, or the length. */
INTERNAL size_t cluster_safe_boundary_after(struct reader *reader, size_t offset);

/* The cluster that holds a byte. */
struct cluster {
    size_t start, end;
};

INTERNAL struct cluster cluster_at(struct reader *reader, size_t offset, size_t floor);

#endif
