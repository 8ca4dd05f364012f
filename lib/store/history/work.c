#include "store/history/work.h"

bool work_is_of_running_host(const struct folder *folder, const struct store_entry *marker) {
    char path[PATH_BYTES];
    folder_path_of(folder, marker, path);
    const system_file file = system_open(path, TO_WRITE);
    const bool is_running = file == NO_FILE || system_lock(file) == LOCK_BUSY;
    system_close(file);
    return is_running;
}

static struct store_entry entry_of_writer(const struct entries *entries, uint64_t writer,
                                          enum entry_kind kind) {
    for (size_t i = 0; i < entries->count; i++)
        if (entries->at[i].writer == writer && entries->at[i].kind == kind)
            return entries->at[i];
    return (struct store_entry){0};
}

static void remove_offer(const struct offered_work *work, struct folder *folder) {
    if (work->plain.kind)
        (void)folder_remove(folder, &work->plain);
    if (work->marker.kind)
        (void)folder_remove(folder, &work->marker);
}

/* Makes the plain text of some work a step from the writer's last stored version. If an earlier
 * opening has made it one, the step from that is empty. */
static dynsa_status take_plain(struct history *history, struct offered_work *work) {
    struct memory *memory = history->folder->memory;
    dynsa_text *text = history->text;
    const dynsa_version current = dynsa_text_version(text, NULL);
    const struct file_stamp stamp = folder_stamp(history->folder, &work->plain);
    const dynsa_version base =
        work->version == DYNSA_NO_VERSION ? history->note.saved : work->version;
    work->time = stamp.written / 1000000 * 1000;
    work->is_outdated = history->note.stamp.written >= stamp.written;
    work->version =
        version_with_fingerprint(text, fingerprint_of_time(work->time, (size_t)stamp.size));
    char path[PATH_BYTES];
    struct file_bytes bytes;
    folder_path_of(history->folder, &work->plain, path);
    dynsa_status status = path_read(path, SIZE_MAX, memory, &bytes);
    if (status == DYNSA_OK)
        status =
            dynsa_text_checkout(text, work->version == DYNSA_NO_VERSION ? base : work->version);
    if (status == DYNSA_OK)
        status = text_step_to_bytes(text, bytes.at, bytes.length, work->time);
    file_bytes_free(&bytes, memory);
    work->version = dynsa_text_version(text, NULL);
    const dynsa_status back = dynsa_text_checkout(text, current);
    return status == DYNSA_OK ? back : status;
}

static dynsa_status add_offer(struct offers *offers, struct history *history,
                              struct offered_work work) {
    const dynsa_text *text = history->text;
    const dynsa_version saved = history->note.saved;
    work.version =
        work.marker.first ? version_with_fingerprint(text, work.marker.first) : DYNSA_NO_VERSION;
    if (work.plain.kind) {
        const dynsa_status status = take_plain(history, &work);
        if (status != DYNSA_OK)
            return status == DYNSA_NOT_FOUND ? DYNSA_OK : status;
    } else if (work.version != DYNSA_NO_VERSION) {
        const dynsa_version base = version_with_fingerprint(text, work.marker.second);
        work.time = version_info_of(text, work.version).time;
        work.is_outdated = base != saved && !versions_have_same_bytes(text, base, text, saved);
    }
    if (work.version == DYNSA_NO_VERSION ||
        versions_have_same_bytes(text, work.version, text, saved)) {
        remove_offer(&work, history->folder);
        return DYNSA_OK;
    }
    struct offered_work *grown = memory_grow(history->folder->memory, offers->at, &offers->capacity,
                                             offers->count + 1, sizeof *grown);
    if (!grown)
        return DYNSA_ERROR_MEMORY;
    offers->at = grown;
    size_t at = offers->count++;
    for (; at && grown[at - 1].time > work.time; at--)
        grown[at] = grown[at - 1];
    grown[at] = work;
    return DYNSA_OK;
}

dynsa_status offers_collect(struct offers *offers, struct history *history, bool *is_shared) {
    const struct entries *entries = &history->work;
    dynsa_status status = DYNSA_OK;
    offers->count = 0;
    *is_shared = false;
    for (size_t i = 0; status == DYNSA_OK && i < entries->count; i++) {
        const uint64_t writer = entries->at[i].writer;
        const struct offered_work work = {.marker = entry_of_writer(entries, writer, WORK_ENTRY),
                                          .plain = entry_of_writer(entries, writer, PLAIN_ENTRY)};
        if (entries->at[i].kind == PLAIN_ENTRY && work.marker.kind)
            continue;
        if (work.marker.kind && work_is_of_running_host(history->folder, &work.marker))
            *is_shared = true;
        else
            status = add_offer(offers, history, work);
    }
    return status;
}

void offers_drop_newest(struct offers *offers, struct folder *folder) {
    if (offers->count)
        remove_offer(&offers->at[--offers->count], folder);
}

void offers_free(struct offers *offers, struct memory *memory) {
    memory_free(memory, offers->at, offers->capacity, sizeof *offers->at);
    *offers = (struct offers){0};
}

/* The entry may have been erased, or moved along with its file. Then a new one is made. */
bool own_work_set(struct own_work *work, const struct history *history, dynsa_version version) {
    struct folder *folder = history->folder;
    struct store_entry marker = {history->key, history->epoch, work->marker.writer,
                                 .kind = WORK_ENTRY};
    if (version != DYNSA_NO_VERSION) {
        marker.first = version_fingerprint(history->text, version);
        marker.second = version_fingerprint(history->text, history->note.saved);
    }
    if (work->marker.kind && work->marker.first == marker.first &&
        work->marker.second == marker.second && folder_stamp(folder, &marker).kind == REGULAR_FILE)
        return true;
    if (work->marker.kind && folder_rename(folder, &work->marker, &marker)) {
        work->marker = marker;
        return true;
    }
    marker.writer = folder_new_writer(folder);
    const system_file lock = folder_create(folder, &marker);
    if (lock == NO_FILE)
        return false;
    (void)system_lock(lock);
    own_work_end(work, folder, false);
    *work = (struct own_work){marker, lock};
    return true;
}

dynsa_status own_work_write_plain(const struct own_work *work, const struct history *history) {
    ASSERT(work->marker.kind);
    struct memory *memory = history->folder->memory;
    const size_t length = dynsa_text_length(history->text);
    uint8_t *bytes = memory_alloc(memory, length, 1);
    dynsa_status status =
        bytes ? dynsa_text_read(history->text, 0, length, bytes) : DYNSA_ERROR_MEMORY;
    if (status == DYNSA_OK &&
        !folder_write(history->folder, own_work_plain(work), bytes, length, true))
        status = DYNSA_ERROR_IO;
    memory_free(memory, bytes, length, 1);
    return status;
}

void own_work_end(struct own_work *work, struct folder *folder, bool is_kept) {
    if (!work->marker.kind)
        return;
    const int error = errno;
    const struct store_entry plain = own_work_plain(work);
    if (!is_kept)
        (void)folder_remove(folder, &plain);
    if (!is_kept || !work->marker.first)
        (void)folder_remove(folder, &work->marker);
    system_unlock(work->lock);
    system_close(work->lock);
    work->marker = (struct store_entry){0};
    errno = error;
}
