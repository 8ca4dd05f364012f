#include "store/folder/folder.h"

#include "base/bytes.h"
#include "base/checksum/checksum.h"
#include "base/heapsort.h"

static const char *const ENTRY_ENDINGS[ENTRY_KINDS] = {
    "",       ".text", ".writing", ".first",   ".damaged", ".erased", ".work",
    ".plain", ".link", ".changed", ".catalog", ".usage",   ".folder", ".recording"};

uint64_t key_of(const void *bytes, size_t length) {
    return checksum_digest(bytes, length).low | 2;
}

uint64_t key_of_pair(uint64_t a, uint64_t b) {
    uint8_t bytes[16];
    store_number(bytes, 8, a);
    store_number(bytes + 8, 8, b);
    return key_of(bytes, sizeof bytes);
}

uint64_t folder_new_writer(struct folder *folder) {
    const uint64_t sources[] = {(uint64_t)system_time(CALENDAR_CLOCK),
                                (uint64_t)system_time(STEADY_CLOCK), (uint64_t)system_process(),
                                (uintptr_t)folder, folder->serial++};
    return key_of(sources, sizeof sources);
}

bool entries_add(struct entries *entries, struct memory *memory, struct store_entry entry) {
    struct store_entry *grown =
        memory_grow(memory, entries->at, &entries->capacity, entries->count + 1, sizeof *grown);
    if (!grown)
        return false;
    entries->at = grown;
    grown[entries->count++] = entry;
    return true;
}

void entries_free(struct entries *entries, struct memory *memory) {
    memory_free(memory, entries->at, entries->capacity, sizeof *entries->at);
    *entries = (struct entries){0};
}

static bool parse_entry(const char *name, struct store_entry *out) {
    uint64_t *const numbers[] = {&out->key, &out->epoch, &out->writer, &out->first, &out->second};
    *out = (struct store_entry){0};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (i && *name++ != '-')
            return false;
        const size_t digits = hex_read(name, 16, numbers[i]);
        if (!digits || (digits > 1 && *name == '0'))
            return false;
        name += digits;
    }
    for (unsigned kind = NO_ENTRY + 1; kind < ENTRY_KINDS; kind++) {
        const size_t length = strlen(ENTRY_ENDINGS[kind]);
        if (strncmp(name, ENTRY_ENDINGS[kind], length) != 0 ||
            strlen(name + length) >= sizeof out->suffix)
            continue;
        out->kind = (enum entry_kind)kind;
        memcpy(out->suffix, name + length, strlen(name + length));
        return true;
    }
    return false;
}

/* Writes the folder that an entry lies in, with a slash after it, and gives the end of that. */
static char *write_place(const struct folder *folder, const struct store_entry *entry,
                         char out[PATH_BYTES]) {
    char *end = string_append(out, folder->path);
    if (entry->kind == CHANGED_ENTRY)
        return string_append(end, "/changed/");
    if (entry->key > THE_CATALOG)
        end = hex_write(string_append(end, "/files/"), subfolder_of(entry->key), 2);
    return string_append(end, "/");
}

void folder_path_of(const struct folder *folder, const struct store_entry *entry,
                    char out[PATH_BYTES]) {
    const uint64_t numbers[] = {entry->key, entry->epoch, entry->writer, entry->first,
                                entry->second};
    char *end = write_place(folder, entry, out);
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        end = hex_write(string_append(end, i ? "-" : ""), numbers[i], 1);
    (void)string_append(string_append(end, ENTRY_ENDINGS[entry->kind]), entry->suffix);
}

struct entry_listing {
    struct memory *memory;
    struct entries *entries;
    char prefix[18]; /* of the names that are wanted */
    size_t prefix_length;
    bool failed;
};

static void list_entry(void *context, const char *name) {
    struct entry_listing *listing = context;
    struct store_entry entry;
    if (strncmp(name, listing->prefix, listing->prefix_length) == 0 && parse_entry(name, &entry))
        listing->failed |= !entries_add(listing->entries, listing->memory, entry);
}

/* Lists the folder that an entry would lie in; with a key, only the entries of that. */
static dynsa_status list_beside(struct folder *folder, struct store_entry entry,
                                const uint64_t *key, struct entries *out) {
    char path[PATH_BYTES];
    struct entry_listing listing = {.memory = folder->memory, .entries = out};
    if (key) {
        listing.prefix_length = (size_t)(hex_write(listing.prefix, *key, 1) - listing.prefix);
        listing.prefix[listing.prefix_length++] = '-';
    }
    (void)write_place(folder, &entry, path);
    if (*folder->path && !system_list_folder(path, list_entry, &listing) && errno != ENOENT)
        return DYNSA_ERROR_IO;
    return listing.failed ? DYNSA_ERROR_MEMORY : DYNSA_OK;
}

dynsa_status folder_list_top(struct folder *folder, struct entries *out) {
    return list_beside(folder, (struct store_entry){0}, NULL, out);
}

dynsa_status folder_list_changed(struct folder *folder, struct entries *out) {
    return list_beside(folder, (struct store_entry){.kind = CHANGED_ENTRY}, NULL, out);
}

static bool has_lower_key(const void *first, const void *second) {
    return ((const struct store_entry *)first)->key < ((const struct store_entry *)second)->key;
}

void entries_sort_by_key(struct entries *entries) {
    heapsort_items(entries->at, entries->count, sizeof *entries->at, has_lower_key);
}

dynsa_status folder_list_subfolder(struct folder *folder, unsigned subfolder, struct entries *out) {
    return list_beside(folder, (struct store_entry){.key = (uint64_t)subfolder << 56 | 2}, NULL,
                       out);
}

dynsa_status folder_visit_keys(struct folder *folder, key_visitor *visit, void *context) {
    struct entries entries = {0};
    dynsa_status status = DYNSA_OK;
    for (unsigned subfolder = 0; status == DYNSA_OK && subfolder < SUBFOLDERS; subfolder++) {
        entries.count = 0;
        status = folder_list_subfolder(folder, subfolder, &entries);
        entries_sort_by_key(&entries);
        for (size_t from = 0, to = 0; status == DYNSA_OK && from < entries.count; from = to) {
            while (to < entries.count && entries.at[to].key == entries.at[from].key)
                to++;
            status = visit(context, entries.at + from, to - from);
        }
    }
    entries_free(&entries, folder->memory);
    return status;
}

dynsa_status folder_list_key(struct folder *folder, uint64_t key, struct entries *out,
                             uint64_t *epoch) {
    ASSERT(!out->count);
    const uint64_t all = ALL_FILES;
    dynsa_status status =
        key > THE_CATALOG ? list_beside(folder, (struct store_entry){0}, &all, out) : DYNSA_OK;
    if (status == DYNSA_OK)
        status = list_beside(folder, (struct store_entry){.key = key}, &key, out);
    *epoch = 0;
    for (size_t i = 0; i < out->count; i++)
        if (out->at[i].epoch > *epoch)
            *epoch = out->at[i].epoch;
    size_t kept = 0;
    for (size_t i = 0; status == DYNSA_OK && i < out->count; i++) {
        const struct store_entry entry = out->at[i];
        if (entry.key != key)
            continue;
        if (entry.epoch < *epoch && entry.kind != LINK_ENTRY)
            status = folder_remove(folder, &entry) || errno == EROFS ? DYNSA_OK : DYNSA_ERROR_IO;
        else if (entry.kind != ERASED_ENTRY)
            out->at[kept++] = entry;
    }
    out->count = kept;
    return status;
}

dynsa_status folder_epoch(struct folder *folder, uint64_t key, uint64_t *out) {
    struct entries entries = {0};
    const dynsa_status status = folder_list_key(folder, key, &entries, out);
    entries_free(&entries, folder->memory);
    return status;
}

/* An epoch is a time, so that it also tells which imported histories are older than it. */
dynsa_status folder_erase_key(struct folder *folder, uint64_t key) {
    struct entries entries = {0};
    const uint64_t now = (uint64_t)system_time(CALENDAR_CLOCK);
    uint64_t epoch = 0;
    dynsa_status status = folder_list_key(folder, key, &entries, &epoch);
    const struct store_entry erased = {key, now > epoch ? now : epoch + 1, .kind = ERASED_ENTRY};
    if (status == DYNSA_OK && !folder_add(folder, erased)) {
        /* On a full disk, removing the entries makes room. */
        for (size_t i = 0; i < entries.count; i++)
            (void)folder_remove(folder, &entries.at[i]);
        status = folder_add(folder, erased) ? DYNSA_OK : DYNSA_ERROR_IO;
    }
    entries_free(&entries, folder->memory);
    return status == DYNSA_OK ? folder_epoch(folder, key, &epoch) : status;
}

bool folder_make(const struct folder *folder, const struct store_entry *entry) {
    char path[PATH_BYTES];
    if (!*folder->path)
        return system_refuse(ENOENT);
    write_place(folder, entry, path)[-1] = '\0';
    return path_make_folders(path);
}

system_file folder_create(const struct folder *folder, const struct store_entry *entry) {
    char path[PATH_BYTES];
    folder_path_of(folder, entry, path);
    errno = ENOENT;
    const system_file file = *folder->path ? system_open(path, TO_CREATE) : NO_FILE;
    if (file != NO_FILE || errno != ENOENT || !folder_make(folder, entry))
        return file;
    return system_open(path, TO_CREATE);
}

bool folder_add(const struct folder *folder, struct store_entry entry) {
    const system_file file = folder_create(folder, &entry);
    system_close(file);
    return file != NO_FILE || errno == EEXIST;
}

bool folder_write(struct folder *folder, struct store_entry entry, const void *bytes, size_t length,
                  bool syncs) {
    struct store_entry temporary = entry;
    (void)hex_write(string_append(temporary.suffix, ".saving-"), folder_new_writer(folder), 16);
    const system_file file = folder_create(folder, &temporary);
    if (file == NO_FILE)
        return false;
    char from[PATH_BYTES];
    char to[PATH_BYTES];
    folder_path_of(folder, &temporary, from);
    folder_path_of(folder, &entry, to);
    const bool is_written = system_write_all(file, bytes, length, 0) &&
                            (!syncs || system_sync(file)) && system_replace(file, from, to);
    system_close(file);
    const int error = errno;
    if (is_written)
        folder->written += length;
    else
        (void)system_remove(from);
    errno = error;
    return is_written;
}

enum { ENTRY_CHECKSUM_BYTES = 4 };

dynsa_status folder_write_checked(struct folder *folder, struct store_entry entry,
                                  struct encoder *bytes, bool syncs) {
    uint8_t sum[ENTRY_CHECKSUM_BYTES];
    if (bytes->failed)
        return DYNSA_ERROR_MEMORY;
    store_number(sum, sizeof sum, checksum(bytes->bytes, bytes->length, 0));
    encoder_append(bytes, sum, sizeof sum);
    if (bytes->failed)
        return DYNSA_ERROR_MEMORY;
    return folder_write(folder, entry, bytes->bytes, bytes->length, syncs) ? DYNSA_OK
                                                                           : DYNSA_ERROR_IO;
}

dynsa_status folder_read_checked(const struct folder *folder, const struct store_entry *entry,
                                 struct file_bytes *bytes, struct decoder *out) {
    char path[PATH_BYTES];
    folder_path_of(folder, entry, path);
    const dynsa_status status = path_read(path, INT32_MAX, folder->memory, bytes);
    if (status != DYNSA_OK)
        return status;
    const size_t length = minus(bytes->length, ENTRY_CHECKSUM_BYTES);
    if (!length ||
        load_number(bytes->at + length, ENTRY_CHECKSUM_BYTES) != checksum(bytes->at, length, 0))
        return DYNSA_ERROR_FORMAT;
    *out = (struct decoder){bytes->at, bytes->at + length, DYNSA_OK};
    return DYNSA_OK;
}

bool folder_rename(const struct folder *folder, const struct store_entry *from,
                   const struct store_entry *to) {
    char old_path[PATH_BYTES];
    char new_path[PATH_BYTES];
    folder_path_of(folder, from, old_path);
    folder_path_of(folder, to, new_path);
    if (from->key != to->key && !folder_make(folder, to))
        return false;
    return system_rename(old_path, new_path);
}

bool folder_remove(const struct folder *folder, const struct store_entry *entry) {
    char path[PATH_BYTES];
    folder_path_of(folder, entry, path);
    return system_remove(path) || errno == ENOENT;
}

struct file_stamp folder_stamp(const struct folder *folder, const struct store_entry *entry) {
    char path[PATH_BYTES];
    folder_path_of(folder, entry, path);
    return path_stamp(path);
}
