/* Worker threads that many texts share.
 *
 * Without a pool, each build starts workers of its own, and ends them when it is done. A host with
 * many texts makes one pool and names it in their options; their builds then take turns on its
 * workers. Those texts may be used from different threads.
 *
 * The child of a fork may go on using any object that no other thread of the host was in a call on.
 * It gets workers of its own. A build that was running starts again. A save that was running is the
 * parent's alone: in the child it ends with DYNSA_ERROR_IO and ECANCELED.
 */
#ifndef DYNSA_POOL_H
#define DYNSA_POOL_H

#include "base.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Makes a pool, yours to free, of one worker for each core that the process may use, up to the
 * options' thread_limit; or of none, with DYNSA_NO_THREADS. Workers start when there is first work
 * for them. Errors: MEMORY, ARGUMENT. O(1). */
DYNSA_API dynsa_status dynsa_pool_new(const dynsa_options *options, dynsa_pool **out);

/* Lets go of the pool. Its workers end, and its memory is freed, once the texts that use it are
 * freed too. O(workers). */
DYNSA_API void dynsa_pool_free(dynsa_pool *pool);

#ifdef __cplusplus
}
#endif

#endif
