/* All that the library asks of the operating system. Elsewhere it uses only standard C.
 *
 * posix.c and posix_files.c serve Linux, macOS and the BSDs, and lib/base/windows serves Windows.
 * absent.c stands in for threads and for files where they are left out. WebAssembly has neither,
 * and takes the rest from posix.c. In the npm package, imported.c asks JavaScript for files. */
#ifndef DYNSA_BASE_SYSTEM_SYSTEM_H
#define DYNSA_BASE_SYSTEM_SYSTEM_H

#include "base/base.h"

#include <errno.h>

/* Memory, aligned as by malloc. A block is released with the size that it was allocated with. */
INTERNAL void *system_allocate(size_t size);
INTERNAL void system_release(void *block, size_t size);

enum system_clock {
    STEADY_CLOCK,   /* never goes back */
    CALENDAR_CLOCK, /* counts from 1970 */
    THREAD_CLOCK    /* the CPU time of the calling thread */
};

/* Whether the thread's clock moves only every few milliseconds. */
#ifdef _WIN32
enum { THREAD_CLOCK_IS_COARSE = true };
#else
enum { THREAD_CLOCK_IS_COARSE = false };
#endif

/* Microseconds, or 0 if the clock fails. */
INTERNAL int64_t system_time(enum system_clock clock);

INTERNAL void system_sleep(uint32_t microseconds);

/* Above 0. The child of a fork has another number than its parent. */
INTERNAL int32_t system_process(void);

/* Threads. */

#if defined(_WIN32) || defined(DYNSA_WITHOUT_THREADS)
typedef void *system_mutex, *system_condition, *system_thread_handle;
#else
#include <pthread.h>
typedef pthread_mutex_t system_mutex;
typedef pthread_cond_t system_condition;
typedef pthread_t system_thread_handle;
#endif

/* Its address must not change while it runs. */
struct system_thread {
    void (*run)(void *context);
    void *context;
    system_thread_handle handle;
};

/* The default, which is up to 8 MB, would count against a limit on the address space. */
enum { THREAD_STACK_BYTES = 1 << 20 };

/* How many cores the process may use; 0 if it can have no threads. */
INTERNAL size_t system_count_cores(void);

/* Calls `thread->run` on a new thread, which has a lower priority than the caller's and gets none
 * of the host's signals. */
INTERNAL bool system_thread_start(struct system_thread *thread);
INTERNAL void system_thread_join(struct system_thread *thread);

INTERNAL void system_mutex_init(system_mutex *mutex);
INTERNAL void system_mutex_destroy(system_mutex *mutex);
INTERNAL void system_mutex_lock(system_mutex *mutex);
INTERNAL bool system_mutex_try_lock(system_mutex *mutex);
INTERNAL void system_mutex_unlock(system_mutex *mutex);

INTERNAL bool system_condition_init(system_condition *condition);
INTERNAL void system_condition_destroy(system_condition *condition);
INTERNAL void system_condition_wake_all(system_condition *condition);

/* Waits for at most so long, or with UINT64_MAX until it is woken. It may return early. */
INTERNAL void system_condition_wait(system_condition *condition, system_mutex *mutex,
                                    uint64_t microseconds);

/* Files. Paths are UTF-8 on Windows. A call that fails sets errno. */

typedef intptr_t system_file;
enum { NO_FILE = -1 };

/* The longest path with its NUL, and the longest name within a folder. */
enum { PATH_BYTES = 4096, LONGEST_NAME = 255 };

#ifndef ESTALE
#define ESTALE EBUSY
#endif

/* For a call that fails: sets errno, and returns false. */
static inline bool system_refuse(int error) {
    errno = error;
    return false;
}

enum file_kind { MISSING_FILE, REGULAR_FILE, FOLDER, SPECIAL_FILE };

/* A zeroed struct is unlike that of any file. */
struct file_status {
    enum file_kind kind;
    uint64_t device, number; /* together they identify the file */
    uint64_t size;
    int64_t seconds, nanoseconds; /* of the last write, since 1970 */
};

static inline bool system_is_same_file(const struct file_status *a, const struct file_status *b) {
    return a->device == b->device && a->number == b->number;
}

enum file_access {
    TO_READ,
    TO_WRITE, /* and read; it does not follow a symbolic link */
    TO_CREATE /* a new file, which only its owner may read */
};

/* Never blocks, and never keeps others from writing, replacing or removing the file. */
INTERNAL system_file system_open(const char *path, enum file_access access);

/* Leaves errno as it is. Does nothing with NO_FILE. */
INTERNAL void system_close(system_file file);

INTERNAL bool system_status(system_file file, struct file_status *out);

/* Updates only the size and the time, which is quicker on Windows. */
INTERNAL bool system_update_status(system_file file, struct file_status *status);

/* It does not follow a symbolic link. */
INTERNAL bool system_status_of_path(const char *path, struct file_status *out);

/* Tells one state of a user's file from another. Times are in nanoseconds since 1970. */
struct file_stamp {
    enum file_kind kind;
    unsigned mode; /* as system_mode gives it */
    uint64_t number, size;
    int64_t written, changed; /* its bytes; and anything about it, which no program can set */
    int64_t born;             /* 0 if the system does not tell */
};

/* It follows symbolic links. */
INTERNAL bool system_stamp(const char *path, struct file_stamp *out);

/* Whether only its owner may read the file, and it has no second name. */
INTERNAL bool system_is_private(system_file file);

/* These may move fewer bytes than `length`. They return how many, or -1. */
INTERNAL ptrdiff_t system_read(system_file file, void *bytes, size_t length, uint64_t position);
INTERNAL ptrdiff_t system_write(system_file file, const void *bytes, size_t length,
                                uint64_t position);

INTERNAL bool system_write_all(system_file file, const void *bytes, size_t length,
                               uint64_t position);

INTERNAL bool system_truncate(system_file file, uint64_t size);

/* Returns once what was written would survive a loss of power. */
INTERNAL bool system_sync(system_file file);

/* Returns once the name that system_replace gave to a file in this folder would survive a loss of
 * power. */
INTERNAL bool system_sync_name(system_file file, const char *folder);

/* An advisory lock, which belongs to the open file and not to the process. It never waits. */
enum locking { LOCK_TAKEN, LOCK_BUSY, LOCK_UNSUPPORTED };
INTERNAL enum locking system_lock(system_file file);
INTERNAL void system_unlock(system_file file);

/* Renames a file that was opened TO_CREATE as `from`. At any moment, and after a crash, opening
 * `to` gives the old file or the new one. Whoever has the old one open keeps it. Only one caller at
 * a time may replace a path. */
INTERNAL bool system_replace(system_file file, const char *from, const char *to);

/* Renames a file, which may be open, to a name that is free. */
INTERNAL bool system_rename(const char *from, const char *to);

/* Only its owner may enter it. */
INTERNAL bool system_make_folder(const char *path);

/* The name is free at once, even if the file is open. */
INTERNAL bool system_remove(const char *path);

/* Shows each name in a folder. */
typedef void name_visitor(void *context, const char *name);
INTERNAL bool system_list_folder(const char *folder, name_visitor *visit, void *context);

/* Paths and the user's settings. */

/* The absolute path of a file or folder that exists, without symbolic links, and with a slash
 * between its names. */
INTERNAL bool system_resolve(const char *path, char out[PATH_BYTES]);

/* The last name of a path. */
INTERNAL const char *system_name_in(const char *path);

/* The bits of permission of what a path leads to, or -1 if there is nothing. Windows has none, and
 * gives 0644 for a file and 0700 for a folder. */
INTERNAL int system_mode(const char *path);
INTERNAL unsigned system_umask(void);

/* False if the variable is not set, is empty or is too long. */
INTERNAL bool system_environment(const char *name, char out[PATH_BYTES]);

/* Reads the start of a file, and returns how many bytes that was; 0 if it does not exist, or -1. */
INTERNAL ptrdiff_t system_read_file(const char *path, char *out, size_t capacity);

/* Memory for files. */

/* Addresses for a copy of a file; null on failure. They read as zeroes, and take no memory until
 * they are written. A range must be committed before that. */
INTERNAL uint8_t *system_reserve(size_t length);
INTERNAL void system_unreserve(uint8_t *bytes, size_t length);
INTERNAL bool system_commit(uint8_t *bytes, size_t length);

/* Gives back the memory of a range between multiples of 64 KB. It stays readable, but its bytes are
 * unspecified. */
INTERNAL void system_decommit(uint8_t *bytes, size_t length);

#endif
