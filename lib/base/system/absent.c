/* Stand-ins for threads and for files, in builds that leave them out. No thread starts and no file
 * opens, so most of these are never called. */
#include "base/system/system.h"

#ifdef DYNSA_WITHOUT_THREADS
size_t system_count_cores(void) {
    return 0;
}

bool system_thread_start(struct system_thread *thread) {
    (void)thread;
    return false;
}

void system_thread_join(struct system_thread *thread) {
    (void)thread;
}

void system_mutex_init(system_mutex *mutex) {
    (void)mutex;
}

void system_mutex_destroy(system_mutex *mutex) {
    (void)mutex;
}

void system_mutex_lock(system_mutex *mutex) {
    (void)mutex;
}

bool system_mutex_try_lock(system_mutex *mutex) {
    (void)mutex;
    return true;
}

void system_mutex_unlock(system_mutex *mutex) {
    (void)mutex;
}

bool system_condition_init(system_condition *condition) {
    (void)condition;
    return true;
}

void system_condition_destroy(system_condition *condition) {
    (void)condition;
}

void system_condition_wake_all(system_condition *condition) {
    (void)condition;
}

void system_condition_wait(system_condition *condition, system_mutex *mutex,
                           uint64_t microseconds) {
    (void)condition, (void)mutex, (void)microseconds;
}
#endif

#if defined(DYNSA_WITHOUT_FILES) && !defined(DYNSA_IMPORTED_FILES)
system_file system_open(const char *path, enum file_access access) {
    (void)path, (void)access;
    errno = ENOSYS;
    return NO_FILE;
}

void system_close(system_file file) {
    (void)file;
}

bool system_status(system_file file, struct file_status *out) {
    (void)file, (void)out;
    return system_refuse(ENOSYS);
}

bool system_update_status(system_file file, struct file_status *status) {
    return system_status(file, status);
}

bool system_status_of_path(const char *path, struct file_status *out) {
    (void)path, (void)out;
    return system_refuse(ENOSYS);
}

bool system_is_private(system_file file) {
    (void)file;
    return system_refuse(ENOSYS);
}

bool system_resolve(const char *path, char out[PATH_BYTES]) {
    (void)path, (void)out;
    return system_refuse(ENOSYS);
}

bool system_stamp(const char *path, struct file_stamp *out) {
    (void)path, (void)out;
    return system_refuse(ENOSYS);
}

unsigned system_umask(void) {
    return 0;
}

bool system_environment(const char *name, char out[PATH_BYTES]) {
    (void)name, (void)out;
    return false;
}

ptrdiff_t system_read(system_file file, void *bytes, size_t length, uint64_t position) {
    (void)file, (void)bytes, (void)length, (void)position;
    errno = ENOSYS;
    return -1;
}

ptrdiff_t system_write(system_file file, const void *bytes, size_t length, uint64_t position) {
    (void)file, (void)bytes, (void)length, (void)position;
    errno = ENOSYS;
    return -1;
}

bool system_truncate(system_file file, uint64_t size) {
    (void)file, (void)size;
    return system_refuse(ENOSYS);
}

bool system_sync(system_file file) {
    (void)file;
    return system_refuse(ENOSYS);
}

bool system_sync_name(system_file file, const char *folder) {
    (void)file, (void)folder;
    return system_refuse(ENOSYS);
}

enum locking system_lock(system_file file) {
    (void)file;
    return LOCK_UNSUPPORTED;
}

void system_unlock(system_file file) {
    (void)file;
}

bool system_replace(system_file file, const char *from, const char *to) {
    (void)file, (void)from, (void)to;
    return system_refuse(ENOSYS);
}

bool system_remove(const char *path) {
    (void)path;
    return system_refuse(ENOSYS);
}

bool system_rename(const char *from, const char *to) {
    (void)from, (void)to;
    return system_refuse(ENOSYS);
}

bool system_make_folder(const char *path) {
    (void)path;
    return system_refuse(ENOSYS);
}

bool system_list_folder(const char *folder, name_visitor *visit, void *context) {
    (void)folder, (void)visit, (void)context;
    return system_refuse(ENOSYS);
}

uint8_t *system_reserve(size_t length) {
    (void)length;
    return NULL;
}

void system_unreserve(uint8_t *bytes, size_t length) {
    (void)bytes, (void)length;
}

bool system_commit(uint8_t *bytes, size_t length) {
    (void)bytes, (void)length;
    return false;
}

void system_decommit(uint8_t *bytes, size_t length) {
    (void)bytes, (void)length;
}
#endif
