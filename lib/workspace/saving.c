/* A workspace in a saved file: each volume as a text, and then its files. */
#include "text/manifest/manifest.h"
#include "workspace/workspace.h"

#include <errno.h>
#include <string.h>

dynsa_status dynsa_workspace_forget(dynsa_workspace *workspace) {
    if (!workspace)
        return DYNSA_ERROR_ARGUMENT;
    workspace->store.header.nonce = 0;
    for (struct volume *volume = workspace->volumes; volume; volume = volume->next)
        volume->text->forgot = true;
    return DYNSA_OK;
}

/* The file may have been in any volume, so all are scrubbed after a text has forgotten. */
static dynsa_status prepare_text(struct open_file *opened) {
    dynsa_text *text = opened->text;
    (void)saving_wait(&text->saving, UINT64_MAX);
    if (opened->forgets != text->forgets)
        (void)dynsa_workspace_forget(opened->workspace);
    opened->forgets = text->forgets;
    const dynsa_status status = text_final_status(text, dynsa_text_commit(text, NULL));
    return status == DYNSA_OK && text->forgot ? text_scrub(text) : status;
}

static dynsa_status prepare(dynsa_workspace *workspace, size_t *texts) {
    dynsa_status status = workspace_check(workspace);
    while (status == DYNSA_OK && !link_is_alone(&workspace->to_copy))
        status = open_files_copy_one(workspace);
    for (struct link *link = workspace->open_files.next;
         link != &workspace->open_files && status == DYNSA_OK; link = link->next, ++*texts)
        status = prepare_text(open_file_among_all(link));
    workspace->taken = 0;
    for (struct volume *volume = workspace->volumes; volume && status == DYNSA_OK;
         volume = volume->next, ++*texts) {
        volume_close_intake(volume);
        status = volume->text->forgot ? text_scrub(volume->text) : DYNSA_OK;
    }
    return status;
}

/* The texts of a workspace, in the order of its manifest. */
struct writings {
    dynsa_workspace *workspace;
    struct writing *at;
    size_t count, capacity;
};

static void list_text(struct writings *writings, struct plan *plan, dynsa_text *text) {
    struct writing *writing = &writings->at[writings->count];
    plan->failed = plan->failed || !writing_begin(writing, text, plan, 0);
    if (plan->failed)
        return;
    writings->count++;
    while (writing_list(writing)) {
    }
}

static void list_all(struct writings *writings, struct plan *plan) {
    for (const struct volume *volume = writings->workspace->volumes; volume;
         volume = volume->next) {
        list_text(writings, plan, volume->text);
        for (const struct file *file = volume_seek(volume, NULL); file; file = file_next(file))
            if (file->opened)
                list_text(writings, plan, file->opened->text);
    }
}

static void encode_text(struct writing *writing) {
    while (writing_encode(writing)) {
    }
}

static void encode_all(const struct writings *writings, struct encoder *manifest) {
    struct writing *next = writings->at;
    for (const struct volume *volume = writings->workspace->volumes; volume;
         volume = volume->next) {
        encode(manifest, 1);
        encode_text(next++);
        encode(manifest, sequence_subtree_weight(volume->files.root, FILE_COUNT));
        for (const struct file *file = volume_seek(volume, NULL); file; file = file_next(file)) {
            encode_bytes(manifest, file->name, strlen(file->name) + 1);
            encode(manifest, file->length);
            encode(manifest, file->tag);
            encode(manifest, file->opened != NULL);
            if (file->opened)
                encode_text(next++);
        }
    }
    encode(manifest, 0);
}

/* The caller waits for this save, so it is planned in one step. */
static bool plan_workspace(void *context, struct plan *plan) {
    struct writings *writings = context;
    writings->at =
        memory_alloc(&writings->workspace->memory, writings->capacity, sizeof *writings->at);
    plan->failed = !writings->at;
    if (writings->at)
        list_all(writings, plan);
    if (!plan->failed) {
        plan_place(plan, A_WORKSPACE);
        encode_all(writings, &plan->manifest);
    }
    return false;
}

static void end_writings(void *context) {
    const struct writings *writings = context;
    for (size_t i = 0; i < writings->count; i++)
        snapshot_end(writings->at[i].text);
    memory_free(&writings->workspace->memory, writings->at, writings->capacity,
                sizeof *writings->at);
}

dynsa_status dynsa_workspace_save(dynsa_workspace *workspace, const char *path) {
    if (!workspace || !path)
        return DYNSA_ERROR_ARGUMENT;
    struct saving *saving = &workspace->saving;
    struct writings writings = {.workspace = workspace};
    dynsa_status status = prepare(workspace, &writings.capacity);
    if (status == DYNSA_OK)
        status = saving_open(saving, &workspace->memory, &workspace->store,
                             workspace->store.mapping, path);
    if (status != DYNSA_OK)
        return status;
    saving_start(saving, (struct planner){plan_workspace, end_writings, &writings}, false, NULL);
    (void)saving_wait(saving, UINT64_MAX);
    return saving_report(saving);
}

struct loading {
    dynsa_workspace *workspace;
    struct opening *opening;
    struct decoder decoder;
    uint64_t room;
};

/* Null after a failure. */
static dynsa_text *decode_text(struct loading *loading) {
    dynsa_workspace *workspace = loading->workspace;
    dynsa_text *text = text_make(&workspace->options);
    if (!text) {
        decoder_got(&loading->decoder, false);
        return NULL;
    }
    share_begin(workspace, text);
    share_widen(workspace, text);
    text_decode(&(struct reading){text,
                                  loading->opening,
                                  &loading->decoder,
                                  reads_whole(&workspace->options),
                                  &loading->room,
                                  {0}});
    share_narrow(workspace, text);
    if (decoding(&loading->decoder))
        return text;
    share_end(workspace, text);
    return NULL;
}

/* Takes the file's bytes off `left`. */
static void decode_file(struct loading *loading, struct file *file, const struct file *previous,
                        size_t *left) {
    struct decoder *decoder = &loading->decoder;
    size_t size = 0;
    file->name = (const char *)decode_bytes(decoder, &size);
    if (!decoder_require(decoder, size && *left && strnlen(file->name, size) == size - 1 &&
                                      (!previous || strcmp(previous->name, file->name) < 0)))
        return;
    file->length = (size_t)decode(decoder, *left - 1);
    file->tag = decode(decoder, UINT64_MAX);
    file->item.sum = file_weights(file);
    *left -= file->length + 1;
    dynsa_text *text = decode(decoder, 1) ? decode_text(loading) : NULL;
    if (text && decoder_got(decoder, open_file_new(loading->workspace, file, text)))
        decoder_require(decoder, dynsa_text_length(text) == file->length);
}

static void decode_volume(struct loading *loading) {
    enum { SHORTEST_FILE = 5 }; /* in the manifest */
    dynsa_workspace *workspace = loading->workspace;
    struct decoder *decoder = &loading->decoder;
    dynsa_text *text = decode_text(loading);
    struct volume *volume = text ? volume_new(workspace, text) : NULL;
    if (!decoder_got(decoder, volume != NULL) ||
        !decoder_require(decoder, text->versions.count == 1))
        return;
    const size_t count =
        (size_t)decode(decoder, min_size((size_t)(decoder->end - decoder->at) / SHORTEST_FILE,
                                         SIZE_MAX / 2 / sizeof(struct file)));
    struct loaded_files *block =
        memory_alloc(&workspace->memory, 1, sizeof *block + count * sizeof *block->files);
    if (!block) {
        decoder_got(decoder, false);
        return;
    }
    block->next = workspace->blocks;
    block->count = count;
    workspace->blocks = block;
    size_t left = volume_length(volume);
    size_t read = 0;
    for (struct file *file = block->files; read < count && decoding(decoder); read++, file++) {
        *file = (struct file){.volume = volume, .loaded = true};
        decode_file(loading, file, read ? file - 1 : NULL, &left);
    }
    volume->files = sequence_of((struct item *)block->files, read, sizeof *block->files);
    decoder_require(decoder, !left);
}

/* The workspace keeps the manifest, which has the names of its files. */
static dynsa_status decode_all(dynsa_workspace *workspace, struct opening *opening) {
    const uint8_t *manifest = workspace->manifest = opening->manifest;
    opening->manifest = NULL;
    workspace->manifest_length = workspace->store.manifest_length;
    struct loading loading = {workspace,
                              opening,
                              {manifest, manifest + workspace->manifest_length, DYNSA_OK},
                              workspace->store.header.end};
    while (decode(&loading.decoder, 1))
        decode_volume(&loading);
    decoder_require(&loading.decoder, loading.decoder.at == loading.decoder.end);
    return loading.decoder.status;
}

static dynsa_status load(dynsa_workspace *workspace, const char *path) {
    struct opening opening;
    dynsa_status status =
        opening_begin(&opening, &workspace->store, &workspace->memory, path, A_WORKSPACE,
                      !(workspace->options.flags & DYNSA_NO_MAPPING));
    if (status == DYNSA_OK)
        status = decode_all(workspace, &opening);
    opening_end(&opening);
    return status;
}

dynsa_status dynsa_workspace_open(const dynsa_options *options, const char *path,
                                  dynsa_workspace **out) {
    dynsa_workspace *workspace = NULL;
    dynsa_status status =
        path && out ? dynsa_workspace_new(options, &workspace) : DYNSA_ERROR_ARGUMENT;
    if (status == DYNSA_OK)
        status = load(workspace, path);
    const int error = errno;
    if (status == DYNSA_OK)
        *out = workspace;
    else
        dynsa_workspace_free(workspace);
    errno = error;
    return status;
}
