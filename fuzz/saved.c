/* Made-up files. All checksums are 0 here, so each change reaches the code that reads the file.
 * Answers may then be wrong, but nothing may crash, hang, leak or allocate much. */
#include "harness.h"

#include "base/checksum/blob.h"
#include "base/checksum/checksum.h"
#include "model/allocator.h"
#include "model/sample_text.h"
#include "text/file/header.h"

#include <stdio.h>
#include <unistd.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's name */
uint32_t __wrap_checksum(const uint8_t *bytes, size_t length, uint64_t salt);

uint32_t __wrap_checksum(const uint8_t *bytes, size_t length, uint64_t salt) {
    (void)bytes, (void)length, (void)salt;
    return 0;
}

/* A digest of more than a nonce's few sources depends only on its length. */
struct digest __real_checksum_digest(const void *bytes, size_t length);
struct digest __wrap_checksum_digest(const void *bytes, size_t length);

struct digest __wrap_checksum_digest(const void *bytes, size_t length) {
    return length > 48 ? (struct digest){0, length} : __real_checksum_digest(bytes, length);
}

/* This lets a file of format 2 be read whole, although it has real checksums. */
bool __wrap_blob_verify(struct blob blob, const uint8_t *bytes, const uint8_t *sums);

bool __wrap_blob_verify(struct blob blob, const uint8_t *bytes, const uint8_t *sums) {
    (void)blob, (void)bytes, (void)sums;
    return true;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

struct file {
    uint8_t bytes[1 << 17];
    size_t length;
};

/* The first two kinds are texts with a dense index and a sparse one. */
enum { A_WORKSPACE_KIND = 2, A_LONG_HISTORY, A_TEXT_OF_FORMAT_2, AN_INDEX_OF_FILES, KINDS };

/* The files are ever longer starts of a sample text. */
static dynsa_status put_sample_files(dynsa_file_indexer *indexer) {
    enum { FILES = 12 };
    char bytes[TUNED(9000, 500)];
    dynsa_text *text = make_sample(2 * sizeof bytes, 1);
    CHECK_OK(dynsa_text_read(text, 0, sizeof bytes, bytes));
    dynsa_text_free(text);
    dynsa_status status = DYNSA_OK;
    for (size_t i = 0; i <= FILES && status == DYNSA_OK; i++)
        status = dynsa_file_indexer_put(indexer, (char[]){(char)('a' + i), 0}, bytes,
                                        sizeof bytes * i / FILES, i);
    return status;
}

static void save_kind(size_t kind) {
    if (kind == AN_INDEX_OF_FILES) {
        dynsa_file_indexer *indexer = NULL;
        (void)unlink(scratch_path());
        CHECK_OK(dynsa_file_indexer_new(NULL, scratch_path(), &indexer));
        CHECK_OK(put_sample_files(indexer));
        CHECK_OK(dynsa_file_indexer_save(indexer));
        dynsa_file_indexer_free(indexer);
        return;
    }
    if (kind == A_WORKSPACE_KIND) {
        dynsa_workspace *workspace = make_workspace_sample(TUNED(9000, 500));
        CHECK_OK(dynsa_workspace_save(workspace, scratch_path()));
        dynsa_workspace_free(workspace);
        return;
    }
    const bool has_keys = kind == A_LONG_HISTORY;
    dynsa_text *text = has_keys ? make_sample(200, 1) : make_sample(TUNED(9000, 500), 1 + 2 * kind);
    add_keys(text, has_keys ? TUNED(3000, 150) : 0);
    CHECK_OK(dynsa_text_save(text, scratch_path()));
    dynsa_text_free(text);
}

static const struct file *sound_file(size_t kind) {
    static struct file files[KINDS];
    struct file *file = &files[kind];
    char kept[4096];
    if (file->length)
        return file;
    (void)snprintf(kept, sizeof kept, "%s/tests/text/manifest/format-2/text.dynsa", getenv("ROOT"));
    if (kind != A_TEXT_OF_FORMAT_2)
        save_kind(kind);
    FILE *stream = fopen(kind == A_TEXT_OF_FORMAT_2 ? kept : scratch_path(), "rb");
    CHECK(stream);
    file->length = fread(file->bytes, 1, sizeof file->bytes, stream);
    CHECK(feof(stream) && fclose(stream) == 0);
    memset(file->bytes + HEADER_BYTES - SUM_BYTES, 0, SUM_BYTES);
    return file;
}

/* The manifest lies at the end, and the header's slots are changed alike. */
static void mutate(struct script *script, struct file *file) {
    const size_t kind = choose(script, 8);
    const size_t body = file->length - FIRST_BLOB;
    const size_t at =
        !kind ? choose(script, HEADER_BYTES)
              : file->length - 1 - choose(script, kind < 4 ? min_size(body, 1024) : body);
    const size_t length = kind == 7 ? min_size(choose(script, 256), file->length - at) : 1;
    const size_t value = choose(script, 256);
    say("%zu bytes at %zu, %zu", length, at, value);
    for (size_t i = 0; i < length; i++)
        file->bytes[at + i] = (uint8_t)(kind % 2 ? value : file->bytes[at + i] + value % 5 - 2);
    memcpy(file->bytes + FILE_PAGE, file->bytes, HEADER_BYTES);
}

static void use_text(const dynsa_options *options) {
    dynsa_text *text = NULL;
    uint64_t sum = 0;
    dynsa_status status = dynsa_text_open(options, scratch_path(), &text);
    CHECK(status == DYNSA_OK || status == DYNSA_ERROR_FORMAT);
    CHECK(allocator_state.peak < (size_t)4 << 20);
    if (status == DYNSA_OK && query_everything(text, &sum) == DYNSA_OK) {
        status = dynsa_text_save(text, scratch_path());
        status = status == DYNSA_OK ? dynsa_text_forget(text) : status;
        status = status == DYNSA_OK ? dynsa_text_save(text, scratch_path()) : status;
        CHECK(status == DYNSA_OK || status == DYNSA_ERROR_FORMAT);
    }
    dynsa_text_free(text);
}

static void use_workspace(const dynsa_options *options) {
    dynsa_workspace *workspace = NULL;
    uint64_t sum = 0;
    dynsa_status status = dynsa_workspace_open(options, scratch_path(), &workspace);
    CHECK(status == DYNSA_OK || status == DYNSA_ERROR_FORMAT);
    CHECK(allocator_state.peak < (size_t)4 << 20);
    if (status == DYNSA_OK && query_whole_workspace(workspace, &sum) == DYNSA_OK) {
        CHECK_OK(dynsa_workspace_forget(workspace));
        status = dynsa_workspace_save(workspace, scratch_path());
        CHECK(status == DYNSA_OK || status == DYNSA_ERROR_FORMAT);
    }
    dynsa_workspace_free(workspace);
}

static bool check_candidate(void *context, const dynsa_candidate *candidate) {
    *(size_t *)context += strlen(candidate->file.name);
    CHECK(candidate->offset <= candidate->file.length &&
          candidate->length <= candidate->file.length - candidate->offset);
    return true;
}

static void search_file_index(const dynsa_file_index *index) {
    static const char *const PATTERNS[] = {"", "a ", " a", "a\nb", "\r\n", "abc"};
    for (size_t i = 0, sum = 0; i < COUNT_OF(PATTERNS); i++) {
        dynsa_query *query = NULL;
        CHECK_OK(dynsa_query_new(NULL, PATTERNS[i], strlen(PATTERNS[i]), 0, &query));
        const dynsa_status status =
            dynsa_file_index_search(index, query, NULL, check_candidate, &sum);
        CHECK(status == DYNSA_OK || status == DYNSA_ERROR_FORMAT);
        dynsa_query_free(query);
    }
}

static void use_file_index(const dynsa_options *options) {
    dynsa_file_index *index = NULL;
    dynsa_file_indexer *indexer = NULL;
    dynsa_status status = dynsa_file_index_open(options, scratch_path(), &index);
    if (status == DYNSA_OK) {
        search_file_index(index);
        status = dynsa_file_indexer_new(options, scratch_path(), &indexer);
    }
    if (status == DYNSA_OK) {
        CHECK_OK(dynsa_file_indexer_put(indexer, "c", "changed", strlen("changed"), 0));
        CHECK_OK(dynsa_file_indexer_forget(indexer));
        status = dynsa_file_indexer_save(indexer);
    }
    CHECK(status == DYNSA_OK || status == DYNSA_ERROR_FORMAT);
    CHECK(allocator_state.peak < (size_t)8 << 20);
    dynsa_file_indexer_free(indexer);
    dynsa_file_index_free(index);
}

void play(struct script *script) {
    static struct file file;
    dynsa_options options = allocator_options();
    const size_t kind = choose(script, KINDS);
    file = *sound_file(kind);
    options.flags =
        DYNSA_NO_THREADS | (one_in(script, 8) ? (kind ? DYNSA_NO_MAPPING : DYNSA_READ_WHOLE) : 0);
    options.flags |= kind == A_TEXT_OF_FORMAT_2 ? DYNSA_READ_WHOLE : 0;
    while (script->left)
        mutate(script, &file);
    FILE *stream = fopen(scratch_path(), "wb");
    CHECK(stream && fwrite(file.bytes, 1, file.length, stream) == file.length && !fclose(stream));
    if (kind == AN_INDEX_OF_FILES)
        use_file_index(&options);
    else
        (kind == A_WORKSPACE_KIND ? use_workspace : use_text)(&options);
    CHECK_EQUAL(allocator_state.bytes, 0);
    (void)unlink(scratch_path());
}
