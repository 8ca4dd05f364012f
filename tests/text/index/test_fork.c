/* The child of a fork, which has none of its parent's workers. */
#include "folder.h"

#include "text/text.h"

#include <errno.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LENGTH = 600000, PATIENCE_SECONDS = 120 };

static struct bytes words;

/* A check that fails in the child aborts it, and one that hangs is ended by the alarm. */
static void in_child(void (*run_child)(void *object), void *object) {
    int status = 0;
    const pid_t child = fork();
    if (!child) {
        on_failure = NULL;
        alarm(PATIENCE_SECONDS);
        run_child(object);
        _exit(0);
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static void add_a_file(void *workspace) {
    dynsa_statistics statistics;
    CHECK_OK(dynsa_workspace_put(workspace, "second", words.data + 1, words.length - 1));
    CHECK_OK(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    CHECK_OK(dynsa_workspace_statistics(workspace, &statistics, sizeof statistics));
    CHECK(statistics.indexed_bytes > 2 * LENGTH - 5000);
    dynsa_workspace_free(workspace);
}

static void free_workspace(void *workspace) {
    dynsa_workspace_free(workspace);
}

TEST(an_idle_workspace_works_in_the_child) {
    dynsa_workspace *workspace = NULL;
    assert_ok(dynsa_workspace_new(NULL, &workspace));
    assert_ok(dynsa_workspace_put(workspace, "first", words.data, words.length));
    assert_ok(dynsa_workspace_index(workspace, DYNSA_UNTIL_DONE));
    in_child(add_a_file, workspace);
    in_child(free_workspace, workspace);
    add_a_file(workspace);
}

static void finish_indexing(void *text) {
    dynsa_query *query = NULL;
    size_t count = 0;
    CHECK_OK(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    CHECK_OK(dynsa_query_new(NULL, words.data + LENGTH / 2, 30, 0, &query));
    steps.scanned = 0;
    CHECK_OK(dynsa_text_count(text, query, 0, DYNSA_END, &count));
    CHECK(count == 1 && steps.scanned < 5000);
    dynsa_query_free(query);
    dynsa_text_free(text);
}

TEST(a_build_that_was_running_starts_again_in_the_child) {
    dynsa_text *text = NULL;
    assert_ok(dynsa_text_new(NULL, words.data, words.length, &text));
    while (!text->index.segments.sorter || !text->index.segments.sorter->started)
        assert_int_equal(dynsa_text_index(text, 0), DYNSA_PENDING);
    in_child(finish_indexing, text);
    finish_indexing(text);
}

static void save_elsewhere(void *text) {
    CHECK_OK(dynsa_text_replace(text, 0, 0, "child", 5));
    CHECK_OK(dynsa_text_commit(text, NULL));
    CHECK(dynsa_text_save_wait(text, DYNSA_UNTIL_DONE) == DYNSA_ERROR_IO && errno == ECANCELED);
    CHECK_OK(dynsa_text_save(text, "child"));
    dynsa_text_free(text);
}

TEST(a_save_that_was_running_is_left_to_the_parent) {
    dynsa_text *text = indexed_text(words.data, words.length);
    for (size_t round = 0; round < 2; round++) { /* a new file, and then an append */
        edit_and_commit(text, 0, 0, "#");
        assert_ok(dynsa_text_save_start(text, "saved", 0));
        in_child(save_elsewhere, text);
        assert_ok(dynsa_text_save_wait(text, DYNSA_UNTIL_DONE));
        for (size_t childs = 0; childs < 2; childs++) {
            dynsa_text *opened = opened_text(childs ? "child" : "saved");
            assert_int_equal(count_of(opened, "#", 0), round + 1);
            assert_int_equal(dynsa_text_length(opened), LENGTH + round + 1 + 5 * childs);
            dynsa_text_free(opened);
        }
    }
    dynsa_text_free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        IN_FOLDER(an_idle_workspace_works_in_the_child),
        IN_FOLDER(a_build_that_was_running_starts_again_in_the_child),
        IN_FOLDER(a_save_that_was_running_is_left_to_the_parent),
    };
    words = random_words(LENGTH, suite_seed());
    return RUN_TESTS(tests);
}
