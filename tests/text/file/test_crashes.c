/* Saves whose writes, syncs and renames fail, or are cut off by a loss of power. */
#include "folder.h"

#include "base/windows/api.h"
#include "text/file/saver.h"

#include <sys/types.h>

enum { SECTOR = 512, MOST_WRITES = 512, CRASHES = 12 };

/* A file on the simulated disk: what is synced, and the writes since. */
struct inode {
    struct bytes synced;
    size_t count;
    struct {
        size_t offset;
        struct bytes bytes;
    } writes[MOST_WRITES];
};

static struct {
    size_t calls, failing;  /* the number, from 1, of the call that fails */
    bool lasting;           /* later writes fail too, as on a full disk */
    size_t whole, crossing; /* writes that fill a unit of WRITE_BYTES, or lie in two */
    bool simulating;
    struct inode named, temporary;
    struct inode replaced; /* the name may still lead here, while `renamed` */
    bool renamed;
    size_t oldest, newest; /* the versions that the file may open as */
    size_t seen[2];        /* crashes that left the one and the other */
    uint64_t state;
} disk;

static void put(struct bytes *file, size_t offset, const uint8_t *bytes, size_t length) {
    const size_t added = minus(offset + length, file->length);
    file->data = splice(file->data, 1, file->length, file->length, 0, NULL, added);
    file->length += added;
    memcpy(file->data + offset, bytes, length);
}

static void clear(struct inode *inode) {
    while (inode->count)
        free(inode->writes[--inode->count].bytes.data);
    free(inode->synced.data);
    inode->synced = (struct bytes){0};
}

/* After a crash, each sector of an unsynced write is there, or not, or holds garbage. */
static struct bytes image_of(const struct inode *inode, bool crashed) {
    struct bytes image = {copy_of(inode->synced.data, inode->synced.length), inode->synced.length};
    const size_t luck = crashed ? 2 + random_below(&disk.state, 40) : 0;
    const bool backwards = crashed && random_below(&disk.state, 2);
    for (size_t i = 0; i < inode->count; i++) {
        const size_t own = backwards ? inode->count - 1 - i : i;
        const struct bytes bytes = inode->writes[own].bytes;
        for (size_t at = 0; at < bytes.length; at += SECTOR) {
            const size_t fate = luck ? random_below(&disk.state, luck + 1) : 2;
            const size_t offset = inode->writes[own].offset + at;
            if (fate)
                put(&image, offset, bytes.data + at, min_size(SECTOR, bytes.length - at));
            if (fate == 1)
                memset(image.data + offset, 0xEE, min_size(SECTOR, bytes.length - at) / 2);
        }
    }
    return image;
}

/* Version n has n marks at its start. */
static size_t version_in(const char *path) {
    dynsa_text *text = opened_text(path);
    const struct bytes bytes = contents_of(text);
    const size_t version = (size_t)dynsa_text_version(text, NULL);
    assert_int_equal(count_of(text, "#", 0), version);
    assert_count_agrees(text, bytes, bytes.data + bytes.length / 2, 9);
    free(bytes.data);
    dynsa_text_free(text);
    return version;
}

static void crash(void) {
    for (size_t i = 0; disk.simulating && disk.oldest && i < CRASHES; i++) {
        const struct bytes image =
            image_of(disk.renamed && i % 2 ? &disk.replaced : &disk.named, true);
        write_file("crashed", image.data, image.length);
        free(image.data);
        const size_t version = version_in("crashed");
        assert_in_range(version, disk.oldest, disk.newest);
        disk.seen[version == disk.newest]++;
    }
}

static struct inode *inode_of(system_file file) {
    struct file_status own;
    struct file_status named;
    assert_true(system_status(file, &own));
    if (own.kind == FOLDER)
        return NULL;
    return system_status_of_path("saved", &named) && system_is_same_file(&named, &own)
               ? &disk.named
               : &disk.temporary;
}

static bool fails(bool is_write) {
    errno = ENOSPC;
#ifdef _WIN32
    SetLastError(ERROR_DISK_FULL);
#endif
    return ++disk.calls == disk.failing ||
           (is_write && disk.lasting && disk.failing && disk.calls > disk.failing);
}

/* Long writes are short, as the system may make them. Returns the length, or 0 if it is to fail. */
static size_t before_write(system_file file, const void *bytes, size_t length, uint64_t offset) {
    disk.whole += length == WRITE_BYTES && offset % WRITE_BYTES == 0;
    disk.crossing += offset % WRITE_BYTES + length > WRITE_BYTES;
    length = min_size(length, 50000);
    if (fails(true))
        return 0;
    if (disk.simulating) {
        struct inode *inode = inode_of(file);
        CHECK(inode && inode->count < MOST_WRITES);
        inode->writes[inode->count].offset = (size_t)offset;
        inode->writes[inode->count++].bytes = (struct bytes){copy_of(bytes, length), length};
        crash();
    }
    return length;
}

/* A name lasts once its folder is synced; or on Windows, its file. */
static bool sync_simulated(system_file file) {
    if (fails(false))
        return false;
    struct inode *inode = disk.simulating ? inode_of(file) : NULL;
#ifdef _WIN32
    disk.renamed &= inode != &disk.named;
#else
    disk.renamed &= inode != NULL;
#endif
    if (inode) {
        const struct bytes image = image_of(inode, false);
        clear(inode);
        inode->synced = image;
    }
    crash();
    return true;
}

static void note_replacing(void) {
    clear(&disk.replaced);
    disk.replaced = disk.named;
    disk.named = disk.temporary;
    disk.temporary = (struct inode){0};
    disk.renamed = true;
    crash();
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
#ifdef _WIN32
extern __typeof__(&WriteFile) __real___imp_WriteFile;
extern __typeof__(&SetFileInformationByHandle) __real___imp_SetFileInformationByHandle;

static BOOL WINAPI write_hook(HANDLE file, const void *bytes, DWORD length, DWORD *done,
                              OVERLAPPED *place) {
    length = (DWORD)before_write((system_file)file, bytes, length, place->Offset);
    return length && __real___imp_WriteFile(file, bytes, length, done, place);
}

static BOOL WINAPI sync_hook(HANDLE file) {
    return sync_simulated((system_file)file);
}

/* Replacing a file that is open takes several renames, and a crash may come after any. */
static BOOL WINAPI rename_hook(HANDLE file, FILE_INFO_BY_HANDLE_CLASS kind, void *request,
                               DWORD size) {
    if (kind != FileRenameInfo)
        return __real___imp_SetFileInformationByHandle(file, kind, request, size);
    const bool is_new = disk.simulating && inode_of((system_file)file) == &disk.temporary;
    if (fails(false) || !__real___imp_SetFileInformationByHandle(file, kind, request, size))
        return FALSE;
    if (is_new && inode_of((system_file)file) == &disk.named)
        note_replacing();
    if (disk.simulating && disk.oldest)
        assert_in_range(version_in("saved"), disk.oldest, disk.newest);
    return TRUE;
}

__typeof__(&write_hook) __wrap___imp_WriteFile = write_hook;
__typeof__(&sync_hook) __wrap___imp_FlushFileBuffers = sync_hook;
__typeof__(&rename_hook) __wrap___imp_SetFileInformationByHandle = rename_hook;
#else
#ifdef __GLIBC__
#define __real_pwrite __real_pwrite64
#define __wrap_pwrite __wrap_pwrite64
#endif
ssize_t __real_pwrite(int file, const void *bytes, size_t length, off_t offset);
ssize_t __wrap_pwrite(int file, const void *bytes, size_t length, off_t offset);
int __wrap_fsync(int file);
int __real_rename(const char *from, const char *to);
int __wrap_rename(const char *from, const char *to);

ssize_t __wrap_pwrite(int file, const void *bytes, size_t length, off_t offset) {
    length = before_write(file, bytes, length, (uint64_t)offset);
    return length ? __real_pwrite(file, bytes, length, offset) : -1;
}

int __wrap_fsync(int file) {
    return sync_simulated(file) ? 0 : -1;
}

int __wrap_rename(const char *from, const char *to) {
    if (fails(false))
        return -1;
    note_replacing();
    return __real_rename(from, to);
}
#endif
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static dynsa_text *first_version(void) {
    const struct bytes words = random_words(20000, suite_seed());
    dynsa_text *text = indexed_text(words.data, words.length);
    free(words.data);
    return text;
}

/* With `replacing`, the next save cannot append. */
static void next_version(dynsa_text *text, bool replacing) {
    const struct bytes words = random_words(9000, disk.state++);
    assert_ok(dynsa_text_replace(text, 5000, 9000, words.data, words.length));
    edit_and_commit(text, 0, 0, "#");
    catch_up(text);
    if (replacing)
        age_file("saved");
    free(words.data);
}

TEST(after_a_crash_the_file_is_the_last_save_or_the_one_under_way) {
    dynsa_text *text = first_version();
    disk.state = suite_seed();
    disk.simulating = true;
    for (disk.newest = 1; disk.newest <= 7; disk.newest++) {
        next_version(text, disk.newest % 3 == 0);
        dynsa_text *reader = disk.newest > 4 ? opened_text("saved") : NULL;
        assert_ok(dynsa_text_save(text, "saved"));
        dynsa_text_free(reader);
        disk.oldest = disk.newest;
        crash();
    }
    assert_true(disk.seen[0] > 100 && disk.seen[1] > 100);
    clear(&disk.named);
    clear(&disk.replaced);
    memset(&disk, 0, sizeof disk);
    dynsa_text_free(text);
}

/* False if the save has fewer calls than that. */
static bool fail_call(size_t call, bool replacing, bool lasting) {
    dynsa_text *text = first_version();
    next_version(text, false);
    assert_ok(dynsa_text_save(text, "saved"));
    next_version(text, replacing);
    disk.calls = 0;
    disk.failing = call;
    disk.lasting = lasting;
    const dynsa_status status = dynsa_text_save(text, "saved");
    const size_t calls = disk.calls;
    assert_true(status == DYNSA_OK || (status == DYNSA_ERROR_IO && errno == ENOSPC));
    disk.failing = 0;
    /* Only the spare header's write may fail unreported, and only a last sync leaves the new file.
     */
    assert_true(status != DYNSA_OK || call >= calls + replacing);
    const size_t version = version_in("saved");
    assert_true(status == DYNSA_OK ? version == 2 : version == 1 || call + 1 >= calls);
    assert_string_equal(folder_names(), "saved\n");
    next_version(text, false);
    assert_ok(dynsa_text_save(text, "saved"));
    assert_int_equal(version_in("saved"), 3);
    dynsa_text_free(text);
    return call <= calls;
}

TEST(each_write_sync_and_rename_may_fail_and_the_next_save_works) {
    for (size_t kind = 0; kind < 4; kind++) {
        size_t call = 1;
        while (fail_call(call, kind % 2, kind / 2))
            call++;
        assert_in_range(call, 6, 30);
    }
}

/* Only Windows takes several renames for that, and some of them need not succeed. */
TEST(each_call_may_fail_while_another_text_has_the_file_open) {
    for (size_t call = 1; call == 1 || call <= disk.calls + 1; call++) {
        dynsa_text *text = first_version();
        next_version(text, false);
        assert_ok(dynsa_text_save(text, "saved"));
        next_version(text, true);
        dynsa_text *reader = opened_text("saved");
        disk.calls = 0;
        disk.failing = call;
        disk.lasting = false;
        const dynsa_status status = dynsa_text_save(text, "saved");
        const size_t calls = disk.calls;
        disk.failing = 0;
        assert_in_range(version_in("saved"), status == DYNSA_OK ? 2 : 1, 2);
        assert_int_equal(count_of(reader, "#", 0), 1);
        dynsa_text_free(reader);
        assert_string_equal(folder_names(), "saved\n");
        dynsa_text_free(text);
        disk.calls = calls;
    }
}

TEST(an_append_writes_whole_huge_pages) {
    dynsa_text *text = first_version();
    const struct bytes words = random_words(3 * (size_t)WRITE_BYTES, suite_seed());
    assert_ok(dynsa_text_save(text, "saved"));
    assert_ok(dynsa_text_replace(text, 0, 0, words.data, words.length));
    edit_and_commit(text, 0, 0, "#");
    memset(&disk, 0, sizeof disk);
    assert_ok(dynsa_text_save(text, "saved"));
    assert_in_range(disk.whole, 2, 9);
    assert_int_equal(disk.crossing, 0);
    assert_int_equal(version_in("saved"), 1);
    free(words.data);
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(after_a_crash_the_file_is_the_last_save_or_the_one_under_way),
        IN_FOLDER(each_write_sync_and_rename_may_fail_and_the_next_save_works),
        IN_FOLDER(each_call_may_fail_while_another_text_has_the_file_open),
        IN_FOLDER(an_append_writes_whole_huge_pages),
    };
    return RUN_TESTS(tests);
}
