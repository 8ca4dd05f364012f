/* Files that a released dynsa wrote open whole. Those in format-1/ were written by commit 6bd77f0,
 * and those in format-2/ by commit 91df033, in 64-bit builds with the usual sizes, from the same
 * edits as the texts that they are compared with here. They must never be written again. This test
 * also runs with other fan-outs and word sizes, which ignore the stored index. */
#include "folder.h"

#include "model/invariants.h"
#include "model/sample_text.h"
#include "workspace/workspace.h"

static const bool READS_THE_INDEX = FANOUT == 64 && KEY_BYTES == 32;

static void copy_kept_file(const char *name) {
    char path[PATH_BYTES];
    (void)snprintf(path, sizeof path, "%s/tests/text/manifest/%s", getenv("ROOT"), name);
    const struct bytes kept = read_file(path);
    write_private_file("saved", kept.data, kept.length);
    free(kept.data);
}

/* Small steps all over a text, with an undo, and so a branch, now and then. */
static void add_steps(dynsa_text *text, size_t count) {
    uint64_t state = count;
    for (size_t i = 1; i <= count; i++) {
        edit_and_commit(text, random_below(&state, dynsa_text_length(text) - 9), i % 9, "bee ");
        if (i % 50 == 0)
            assert_ok(dynsa_text_undo(text));
    }
    set_times(text, sample_time);
}

static dynsa_text *make_long_history(void) {
    dynsa_text *text = make_sample(600, 1);
    add_steps(text, 400);
    return text;
}

/* It saves three times: the second save adds steps, and the third a long string and its index. */
static dynsa_text *make_appended(const char *path) {
    dynsa_text *text = make_sample(9000, 4);
    assert_ok(dynsa_text_save(text, path));
    add_steps(text, 10);
    assert_ok(dynsa_text_save(text, path));
    const struct bytes paste = repeated("Ant banana ant bee\n", 480);
    assert_ok(dynsa_text_replace(text, 100, 50, paste.data, paste.length));
    add_steps(text, 3);
    catch_up(text);
    assert_ok(dynsa_text_save(text, path));
    free(paste.data);
    return text;
}

static void assert_same_versions(const dynsa_text *text, const dynsa_text *model, bool with_times) {
    assert_int_equal(statistics_of(text).versions, statistics_of(model).versions);
    assert_int_equal(dynsa_text_version(text, NULL), dynsa_text_version(model, NULL));
    assert_ok(text_history_status(text));
    struct version own = text->versions.oldest;
    for (struct version right = model->versions.oldest; right.block;
         right = versions_after(&model->versions, right)) {
        const dynsa_version number = version_number(right);
        const size_t length = place_length(version_place(right));
        assert_true(version_number(own) == number && place_length(version_place(own)) == length);
        assert_true(version_number(version_parent(own)) == version_number(version_parent(right)));
        assert_true(version_number(version_redo(own)) == version_number(version_redo(right)));
        assert_true(!with_times || own.block->log.times[own.index] == sample_time(number));
        assert_int_equal(step_changes(own).count, step_changes(right).count);
        uint8_t *bytes = take(2, length);
        assert_ok(dynsa_text_read_version(text, number, 0, length, bytes));
        assert_ok(dynsa_text_read_version(model, number, 0, length, bytes + length));
        assert_memory_equal(bytes, bytes + length, length);
        free(bytes);
        own = versions_after(&text->versions, own);
    }
}

/* It must also survive being saved by this release. Frees both texts. */
static void assert_whole(dynsa_text *text, dynsa_text *model) {
    assert_memory_equal(dynsa_text_note(text, NULL), "a note", 6);
    assert_same_versions(text, model, true);
    check_text(text);
    assert_ok(dynsa_text_save(text, "saved"));
    dynsa_text *texts[] = {model, text, opened_text("saved")};
    uint64_t sums[COUNT_OF(texts)];
    assert_same_versions(texts[2], model, true);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        assert_ok(query_everything(texts[i], &sums[i]));
        assert_int_equal(sums[i], sums[0]);
        dynsa_text_free(texts[i]);
    }
}

/* The stride of the stored index, or 0 if it was left out. */
static size_t stored_stride(const dynsa_text *text) {
    const struct link *all = &text->index.segments.all;
    for (struct link *link = all->next; link != all; link = link->next)
        if (segment_in_list(link)->packed.checker)
            return segment_in_list(link)->stride;
    return 0;
}

static dynsa_text *open_kept_text(const char *name, size_t stride) {
    copy_kept_file(name);
    dynsa_text *text = opened_text("saved");
    assert_int_equal(stored_stride(text), READS_THE_INDEX ? stride : 0);
    assert_false(index_is_damaged(&text->index));
    return text;
}

TEST(a_text_with_a_dense_index_opens_whole) {
    assert_whole(open_kept_text("format-1/text.dynsa", 1), make_sample(9000, 1));
}

TEST(a_text_with_a_sparse_index_opens_whole) {
    assert_whole(open_kept_text("format-1/sparse.dynsa", 3), make_sample(9000, 3));
}

TEST(a_file_that_was_appended_to_opens_whole) {
    dynsa_text *text = open_kept_text("format-1/appended.dynsa", 4);
    assert_int_equal(text->saved.header.generation, 3);
    assert_whole(text, make_appended("model"));
}

TEST(a_manifest_of_several_chunks_opens_whole) {
    dynsa_text *text = open_kept_text("format-1/chunks.dynsa", 0);
    assert_true(text->saved.chunks.count >= 4);
    assert_whole(text, make_long_history());
}

static void assert_workspace_whole(const char *name, size_t length, size_t stride) {
    dynsa_workspace *both[] = {make_workspace_sample(length), NULL};
    uint64_t sums[] = {0, 0};
    copy_kept_file(name);
    assert_ok(dynsa_workspace_open(NULL, "saved", &both[1]));
    assert_int_equal(stored_stride(both[1]->volumes->text), READS_THE_INDEX ? stride : 0);
    assert_same_versions(volumes_find_file(both[1], "f")->opened->text,
                         volumes_find_file(both[0], "f")->opened->text, false);
    for (size_t i = 0; i < COUNT_OF(both); i++) {
        assert_ok(query_whole_workspace(both[i], &sums[i]));
        dynsa_workspace_free(both[i]);
    }
    assert_int_equal(sums[0], sums[1]);
}

TEST(a_workspace_opens_whole) {
    assert_workspace_whole("format-1/workspace.dynsa", 3000, 0);
}

TEST(an_indexed_workspace_opens_whole) {
    assert_workspace_whole("format-1/indexed-workspace.dynsa", 20000, 4);
}

TEST(a_file_of_format_1_is_appended_to_in_the_current_format) {
    copy_kept_file("format-1/text.dynsa");
    dynsa_text *text = opened_text("saved");
    assert_int_equal(text->saved.header.format, 1);
    assert_ok(dynsa_text_save(text, "saved"));
    dynsa_text_free(text);
    text = opened_text("saved");
    assert_true(text->saved.header.format == FORMAT_VERSION && text->saved.header.generation == 2);
    assert_whole(text, make_sample(9000, 1));
}

TEST(a_text_of_format_2_opens_whole) {
    dynsa_text *text = open_kept_text("format-2/text.dynsa", 4);
    assert_int_equal(text->saved.header.format, 2);
    assert_whole(text, make_sample(9000, 4));
}

TEST(a_workspace_of_format_2_opens_whole) {
    assert_workspace_whole("format-2/workspace.dynsa", 20000, 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(a_text_with_a_dense_index_opens_whole),
        IN_FOLDER(a_text_with_a_sparse_index_opens_whole),
        IN_FOLDER(a_file_that_was_appended_to_opens_whole),
        IN_FOLDER(a_manifest_of_several_chunks_opens_whole),
        IN_FOLDER(a_workspace_opens_whole),
        IN_FOLDER(an_indexed_workspace_opens_whole),
        IN_FOLDER(a_file_of_format_1_is_appended_to_in_the_current_format),
        IN_FOLDER(a_text_of_format_2_opens_whole),
        IN_FOLDER(a_workspace_of_format_2_opens_whole),
    };
    return RUN_TESTS(tests);
}
