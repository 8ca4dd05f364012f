/* For searches with no watcher: a snapshot of the indexed folders, each with its stamp, in a file
 * beside the index. It takes a fraction of the time to check a folder's stamp that it takes to list
 * the folder. The file is a saved dynsa_text, which is replaced whole and has checksums. */
#ifndef DYNSA_GREP_INDEX_SAVED_LISTINGS_H
#define DYNSA_GREP_INDEX_SAVED_LISTINGS_H

#include "grep/index/place.h"

/* Gives a place its saved listings, unless it has a watcher or has them already. */
void saved_listings_load(struct place *place);

/* Whether a walk of the place has found the saved listings missing, or so outdated that a refresh
 * would pay. */
bool saved_listings_need_refresh(const struct place *place);

/* Brings the saved listings up to date, or removes them if there is a watcher. The place is the
 * index's own folder, and the caller holds the lock. A failure costs only time. */
void saved_listings_refresh(struct place *place);

#endif
