#include "store/recorder/known_files.h"

#include "base/bytes.h"
#include "store/history/note.h"

enum { KNOWN_FILES_FORMAT = 1, KNOWN_FILE_BYTES = 21 };

static struct known_file *slot_of_key(struct known_file *slots, size_t capacity, uint64_t key) {
    size_t at = (size_t)(key >> 8) & (capacity - 1);
    while (slots[at].key && slots[at].key != key)
        at = (at + 1) & (capacity - 1);
    return &slots[at];
}

struct known_file *known_file_find(const struct known_files *files, uint64_t key) {
    struct known_file *file =
        files->capacity ? slot_of_key(files->slots, files->capacity, key) : NULL;
    return file && file->key ? file : NULL;
}

/* A file that a build removes and makes again keeps its debt. */
static bool is_worth_knowing(const struct known_file *file, int64_t now) {
    return file->key &&
           (file->class != ABSENT_FILE || file->due || file->debt_ends > now / 1000000);
}

static bool make_room_for_files(struct known_files *files, size_t added) {
    const int64_t now = system_time(CALENDAR_CLOCK);
    size_t kept = 0;
    size_t capacity = 64;
    for (size_t i = 0; i < files->capacity; i++)
        kept += is_worth_knowing(&files->slots[i], now);
    while (capacity / 8 * 5 < kept + added)
        capacity *= 2;
    struct known_file *slots = memory_alloc_zeroed(files->folder->memory, capacity, sizeof *slots);
    if (!slots)
        return false;
    for (size_t i = 0; i < files->capacity; i++)
        if (is_worth_knowing(&files->slots[i], now))
            *slot_of_key(slots, capacity, files->slots[i].key) = files->slots[i];
    known_files_free(files);
    files->slots = slots;
    files->used = kept;
    files->capacity = capacity;
    return true;
}

struct known_file *known_file_add(struct known_files *files, uint64_t key) {
    struct known_file *file = known_file_find(files, key);
    if (file)
        return file;
    if (files->used >= files->capacity / 4 * 3 && !make_room_for_files(files, 1))
        return NULL;
    file = slot_of_key(files->slots, files->capacity, key);
    file->key = key;
    files->used++;
    return file;
}

void known_file_set(struct known_files *files, struct known_file *file, enum file_class class,
                    uint64_t stamp) {
    files->is_unsaved |= file->class != class;
    files->has_new_stamps |= file->stamp != stamp;
    files->counts[file->class] -= file->class != ABSENT_FILE;
    files->counts[class] += class != ABSENT_FILE;
    file->class = (uint8_t) class;
    file->stamp = stamp;
}

void known_file_set_busy(struct known_files *files, struct known_file *file, bool is_busy) {
    files->is_unsaved |= file->is_busy != is_busy;
    files->busy = files->busy - file->is_busy + is_busy;
    file->is_busy = is_busy;
}

uint64_t hash_of_stamp(const struct file_stamp *stamp) {
    return key_of_pair(key_of_pair(stamp->number, stamp->size),
                       key_of_pair((uint64_t)stamp->written, (uint64_t)stamp->changed));
}

dynsa_recorder_info known_files_describe(const struct known_files *files) {
    return (dynsa_recorder_info){.folder = files->root,
                                 .recorded = files->counts[RECORDED_FILE],
                                 .ignored = files->ignored,
                                 .private_files = files->counts[PRIVATE_FILE],
                                 .binary = files->counts[BINARY_FILE],
                                 .large = files->counts[LARGE_FILE],
                                 .unreadable = files->counts[UNREADABLE_FILE],
                                 .busy = files->busy};
}

/* When the machine started, in seconds since 1970. A machine that has slept seems to have started
 * later. */
static uint64_t start_of_machine(void) {
    return (uint64_t)(system_time(CALENDAR_CLOCK) - system_time(STEADY_CLOCK)) / 1000000;
}

dynsa_status known_files_save(struct known_files *files, bool are_synced) {
    struct store_entry entry = {ALL_FILES, .first = key_of_path(files->root), .kind = FOLDER_ENTRY};
    struct encoder bytes = {.memory = files->folder->memory};
    varint_encode(&bytes, KNOWN_FILES_FORMAT);
    varint_encode_bytes(&bytes, files->root, strlen(files->root));
    varint_encode(&bytes, (uint64_t)files->since);
    varint_encode(&bytes, are_synced ? 0 : start_of_machine());
    varint_encode(&bytes, files->ignored);
    varint_encode(&bytes, files->busy);
    for (size_t i = 0; i < files->capacity; i++) {
        const struct known_file *file = &files->slots[i];
        uint8_t record[KNOWN_FILE_BYTES];
        if (file->class == ABSENT_FILE)
            continue;
        store_number(record, 8, file->key);
        store_number(record + 8, 8, file->stamp);
        store_number(record + 16, 4, file->debt_ends);
        record[20] = file->class;
        encoder_append(&bytes, record, sizeof record);
    }
    dynsa_status status = folder_epoch(files->folder, ALL_FILES, &entry.epoch);
    if (status == DYNSA_OK)
        status = folder_write_checked(files->folder, entry, &bytes, false);
    varint_free_encoder(&bytes);
    files->is_unsaved &= status != DYNSA_OK;
    return status;
}

/* Whether a file is private or can be read depends on more than its stamp. */
static void decode_known_files(struct known_files *files, struct decoder *decoder,
                               bool trusts_stamps) {
    const size_t count = (size_t)(decoder->end - decoder->at) / KNOWN_FILE_BYTES;
    if (!decoder_require_memory(decoder, make_room_for_files(files, count)))
        return;
    for (size_t i = 0; i < count; i++) {
        const uint8_t *record = decoder->at + i * KNOWN_FILE_BYTES;
        const uint64_t key = load_number(record, 8);
        if (!decoder_require(decoder, key > THE_CATALOG && record[20] < FILE_CLASSES))
            return;
        const enum file_class class = (enum file_class)record[20];
        const bool keeps_stamp = trusts_stamps && class != PRIVATE_FILE && class != UNREADABLE_FILE;
        struct known_file *file = known_file_add(files, key);
        ASSERT(file);
        known_file_set(files, file, class, keeps_stamp ? load_number(record + 8, 8) : 0);
        file->debt_ends = (uint32_t)load_number(record + 16, 4);
    }
}

dynsa_status known_files_load(struct known_files *files, const struct store_entry *entry) {
    struct file_bytes bytes = {0};
    struct decoder decoder;
    dynsa_status status = folder_read_checked(files->folder, entry, &bytes, &decoder);
    if (status == DYNSA_OK) {
        (void)decoder_require(&decoder,
                              varint_decode(&decoder, KNOWN_FILES_FORMAT) == KNOWN_FILES_FORMAT);
        path_decode(&decoder, files->root);
        files->since = (int64_t)varint_decode(&decoder, INT64_MAX);
        const uint64_t start = varint_decode(&decoder, UINT64_MAX);
        files->ignored = (size_t)varint_decode(&decoder, SIZE_MAX);
        files->busy = (size_t)varint_decode(&decoder, SIZE_MAX);
        decode_known_files(files, &decoder, !start || start + 2 - start_of_machine() <= 4);
        files->is_unsaved = files->has_new_stamps = false;
        status = decoder.status;
    }
    file_bytes_free(&bytes, files->folder->memory);
    return status;
}

void known_files_free(struct known_files *files) {
    memory_free(files->folder->memory, files->slots, files->capacity, sizeof *files->slots);
    files->slots = NULL;
    files->used = files->capacity = 0;
}
