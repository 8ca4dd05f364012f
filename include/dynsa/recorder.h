/* A recorder stores what other programs do to the files under a folder, as versions in the store.
 *
 * The host walks and watches the folder, and tells of the files that git does not ignore. The
 * recorder waits until a file has come to rest, leaves out private, binary and large files, follows
 * moves, and slows down for a file that never stops changing. docs/store.md has the rules.
 *
 * A file's path is relative to the folder, with slashes. What store.h says of threads and errors
 * holds here too.
 */
#ifndef DYNSA_RECORDER_H
#define DYNSA_RECORDER_H

#include "store.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dynsa_recorder dynsa_recorder;

/* The bytes of the largest file that is recorded. */
#define DYNSA_RECORDED_LIMIT (8 << 20)

/* Makes a recorder, yours to free before the store. NOT_FOUND if DYNSA_NO_HISTORY is set. Errors:
 * IO with EBUSY if the folder has a recorder already. */
DYNSA_API dynsa_status dynsa_recorder_new(dynsa_store *store, const char *folder,
                                          dynsa_recorder **out);

/* It does not store the changes that are still waiting. The next check finds them. */
DYNSA_API void dynsa_recorder_free(dynsa_recorder *recorder);

/* Gives all files, each path with its NUL, and how many files and folders were ignored. Call it at
 * the start, and whenever events may have been missed, a folder has gone, or a rule for ignoring
 * has changed. It copies the paths. */
DYNSA_API dynsa_status dynsa_recorder_check(dynsa_recorder *recorder, const char *paths,
                                            size_t length, size_t ignored);

/* These tell that a file was created or changed, or that it has gone. The second may name an
 * ignored file too. */
DYNSA_API dynsa_status dynsa_recorder_changed(dynsa_recorder *recorder, const char *path);
DYNSA_API dynsa_status dynsa_recorder_removed(dynsa_recorder *recorder, const char *path);

/* Works for about so many microseconds. Call it after any of the calls above, and again once
 * `*wait` microseconds have passed; DYNSA_UNTIL_DONE there means that nothing is left. After an
 * error it tries again ten seconds later. */
DYNSA_API dynsa_status dynsa_recorder_run(dynsa_recorder *recorder, uint64_t microseconds,
                                          uint64_t *wait);

typedef struct {
    const char *folder; /* as the store spells it */
    size_t recorded;
    size_t ignored, private_files, binary, large, unreadable; /* which are left out */
    size_t busy;      /* of the recorded files, those whose next version has to wait */
    bool is_checking; /* the last check has not ended */
    bool is_running;  /* false also for a recorder in WebAssembly, which has no locks */
} dynsa_recorder_info;

/* O(1). */
DYNSA_API dynsa_recorder_info dynsa_recorder_describe(const dynsa_recorder *recorder);

/* Shows each folder that is or was recorded, as its recorder last described it. */
typedef void dynsa_recorder_visitor(void *context, const dynsa_recorder_info *info);
DYNSA_API dynsa_status dynsa_store_list_recorders(dynsa_store *store, dynsa_recorder_visitor *visit,
                                                  void *context);

#ifdef __cplusplus
}
#endif

#endif
