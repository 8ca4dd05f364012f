/* A workspace in a saved file: each volume as a text, and then its files. */
#include "text/manifest/manifest.h"
#include "workspace/workspace.h"

#include <errno.h>
#include <string.h>

/* Commits an open file's text, and scrubs it if it has forgotten its history. The volumes are then
 * scrubbed too, since any of them may hold old bytes of the file. */
static dynsa_status prepare_text(struct open_file *opened) {
    dynsa_text *text = opened->text;
    (void)saver_wait(&text->saving, UINT64_MAX);
    if (opened->forgets != text->forgets)
        (void)dynsa_workspace_forget(opened->workspace);
    opened->forgets = text->forgets;
    const dynsa_status status = text_final_status(text, dynsa_text_commit(text, NULL));
    return status == DYNSA_OK && text->forgot ? text_scrub(text) : status;
}

static dynsa_status prepare_workspace(dynsa_workspace *workspace, size_t *texts) {
    dynsa_status status = volumes_check(workspace);
    while (status == DYNSA_OK && !link_is_alone(&workspace->to_copy))
        status = open_files_copy_one(workspace);
    for (struct link *link = workspace->open_files.next;
         link != &workspace->open_files && status == DYNSA_OK; link = link->next, ++*texts)
        status = prepare_text(open_file_among_all(link));
    workspace->taken = 0;
    for (struct volume *volume = workspace->volumes; volume && status == DYNSA_OK;
         volume = volume->next, ++*texts) {
        volume_close_append_buffer(volume);
        status = volume->text->forgot ? text_scrub(volume->text) : DYNSA_OK;
    }
    return status;
}

/* The texts of a workspace, in the order of its manifest. */
struct manifest_writers {
    dynsa_workspace *workspace;
    struct manifest_writer *at;
    size_t count, capacity;
};

static void list_text(struct manifest_writers *writers, struct plan *plan, dynsa_text *text) {
    struct manifest_writer *writer = &writers->at[writers->count];
    plan->failed = plan->failed || !manifest_writer_begin(writer, text, plan, 0);
    if (plan->failed)
        return;
    writers->count++;
    writer->with_surplus = text->is_lent; /* no offset of a volume is ever converted */
    manifest_list_blobs(writer);
}

static void list_all(struct manifest_writers *writers, struct plan *plan) {
    for (const struct volume *volume = writers->workspace->volumes; volume; volume = volume->next) {
        list_text(writers, plan, volume->text);
        for (const struct file *file = volume_seek(volume, NULL); file; file = file_next(file))
            if (file->opened)
                list_text(writers, plan, file->opened->text);
    }
}

static void encode_text(struct manifest_writer *writer) {
    while (manifest_encode(writer)) {
    }
}

static void encode_all(const struct manifest_writers *writers, struct encoder *manifest) {
    struct manifest_writer *next = writers->at;
    for (const struct volume *volume = writers->workspace->volumes; volume; volume = volume->next) {
        varint_encode(manifest, 1);
        encode_text(next++);
        varint_encode(manifest, sequence_subtree_weight(volume->files.root, FILE_COUNT));
        for (const struct file *file = volume_seek(volume, NULL); file; file = file_next(file)) {
            varint_encode_bytes(manifest, file->name, strlen(file->name) + 1);
            varint_encode(manifest, file->length);
            varint_encode(manifest, file->tag);
            varint_encode(manifest, file->opened != NULL);
            if (file->opened)
                encode_text(next++);
        }
    }
    varint_encode(manifest, 0);
}

/* The caller waits for this save, so it is planned in one step. */
static bool plan_workspace(void *context, struct plan *plan) {
    struct manifest_writers *writers = context;
    writers->at = memory_alloc(&writers->workspace->memory, writers->capacity, sizeof *writers->at);
    plan->failed = !writers->at;
    if (writers->at)
        list_all(writers, plan);
    if (!plan->failed) {
        plan_place(plan, A_WORKSPACE);
        encode_all(writers, &plan->manifest);
    }
    return false;
}

static void end_writers(void *context) {
    const struct manifest_writers *writers = context;
    for (size_t i = 0; i < writers->count; i++)
        snapshot_end(writers->at[i].text);
    memory_free(&writers->workspace->memory, writers->at, writers->capacity, sizeof *writers->at);
}

dynsa_status dynsa_workspace_save(dynsa_workspace *workspace, const char *path) {
    if (!workspace || !path)
        return DYNSA_ERROR_ARGUMENT;
    struct save_state *saving = &workspace->saving;
    struct manifest_writers writers = {.workspace = workspace};
    dynsa_status status = prepare_workspace(workspace, &writers.capacity);
    if (status == DYNSA_OK)
        status = saver_open(saving, &workspace->memory, &workspace->saved,
                            (struct destination){.path = path});
    if (status != DYNSA_OK)
        return status;
    saver_start(saving, (struct plan_maker){plan_workspace, end_writers, &writers}, false, NULL);
    (void)saver_wait(saving, UINT64_MAX);
    return saver_report(saving);
}

struct workspace_reader {
    dynsa_workspace *workspace;
    struct file_reader *file_reader;
    struct decoder decoder;
    uint64_t room;
};

/* Decodes the manifest's next text. Null after a failure. */
static dynsa_text *decode_text(struct workspace_reader *loading) {
    dynsa_workspace *workspace = loading->workspace;
    dynsa_text *text = text_make(&workspace->options);
    if (!text) {
        decoder_require_memory(&loading->decoder, false);
        return NULL;
    }
    share_begin(workspace, text);
    share_widen(workspace, text);
    manifest_decode(&(struct manifest_reader){text,
                                              loading->file_reader,
                                              &loading->decoder,
                                              manifest_reads_whole(&workspace->options),
                                              &loading->room,
                                              {0}});
    share_narrow(workspace, text);
    if (decoder_is_ok(&loading->decoder))
        return text;
    share_end(workspace, text);
    return NULL;
}

/* Reads one file's entry, and subtracts its bytes from `left`. */
static void decode_file(struct workspace_reader *loading, struct file *file,
                        const struct file *previous, size_t *left) {
    struct decoder *decoder = &loading->decoder;
    size_t size = 0;
    file->name = (const char *)varint_decode_bytes(decoder, &size);
    if (!decoder_require(decoder, size && *left &&
                                      memchr(file->name, 0, size) == file->name + size - 1 &&
                                      (!previous || strcmp(previous->name, file->name) < 0)))
        return;
    file->length = (size_t)varint_decode(decoder, *left - 1);
    file->tag = varint_decode(decoder, UINT64_MAX);
    file->item.sum = file_weights(file);
    *left -= file->length + 1;
    dynsa_text *text = varint_decode(decoder, 1) ? decode_text(loading) : NULL;
    if (text && decoder_require_memory(decoder, open_file_new(loading->workspace, file, text)))
        decoder_require(decoder, dynsa_text_length(text) == file->length);
}

static void decode_volume(struct workspace_reader *loading) {
    enum { SHORTEST_FILE = 5 }; /* in the manifest */
    dynsa_workspace *workspace = loading->workspace;
    struct decoder *decoder = &loading->decoder;
    dynsa_text *text = decode_text(loading);
    struct volume *volume = text ? volumes_add(workspace, text) : NULL;
    if (!decoder_require_memory(decoder, volume != NULL) ||
        !decoder_require(decoder, versions_are_bare(&text->versions)))
        return;
    const size_t count = (size_t)varint_decode(
        decoder, min_size((size_t)(decoder->end - decoder->at) / SHORTEST_FILE,
                          SIZE_MAX / 2 / sizeof(struct file)));
    struct loaded_files *block =
        memory_alloc(&workspace->memory, 1, sizeof *block + count * sizeof *block->files);
    if (!block) {
        decoder_require_memory(decoder, false);
        return;
    }
    block->next = workspace->blocks;
    block->count = count;
    workspace->blocks = block;
    size_t left = volume_length(volume);
    size_t read = 0;
    for (struct file *file = block->files; read < count && decoder_is_ok(decoder); read++, file++) {
        *file = (struct file){.volume = volume, .loaded = true};
        decode_file(loading, file, read ? file - 1 : NULL, &left);
    }
    volume->files = sequence_of((struct item *)block->files, read, sizeof *block->files);
    decoder_require(decoder, !left);
}

/* The workspace keeps the manifest, which has the names of its files. */
static dynsa_status decode_all(dynsa_workspace *workspace, struct file_reader *file_reader) {
    const uint8_t *manifest = workspace->manifest = file_reader->manifest;
    file_reader->manifest = NULL;
    workspace->manifest_length = workspace->saved.manifest_length;
    struct workspace_reader loading = {workspace,
                                       file_reader,
                                       {manifest, manifest + workspace->manifest_length, DYNSA_OK},
                                       workspace->saved.header.end};
    while (varint_decode(&loading.decoder, 1))
        decode_volume(&loading);
    decoder_require(&loading.decoder, loading.decoder.at == loading.decoder.end);
    return loading.decoder.status;
}

static dynsa_status load_workspace(dynsa_workspace *workspace, const char *path) {
    struct file_reader file_reader;
    dynsa_status status =
        file_reader_begin(&file_reader, &workspace->saved, &workspace->memory, path, A_WORKSPACE,
                          !(workspace->options.flags & DYNSA_NO_MAPPING));
    if (status == DYNSA_OK)
        status = decode_all(workspace, &file_reader);
    file_reader_end(&file_reader);
    return status;
}

dynsa_status dynsa_workspace_open(const dynsa_options *options, const char *path,
                                  dynsa_workspace **out) {
    dynsa_workspace *workspace = NULL;
    dynsa_status status =
        path && out ? dynsa_workspace_new(options, &workspace) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = load_workspace(workspace, path);
    const int error = errno;
    if (status == DYNSA_OK)
        *out = workspace;
    else
        dynsa_workspace_free(workspace);
    errno = error;
    return status;
}
