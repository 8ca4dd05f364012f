/* Real editing histories, from the folder that TRACES names. */
#include "suite.h"

#include "model/invariants.h"
#include "text/trace.h"

static struct bytes read_part(const char *name, const char *ending) {
    char path[4096];
    (void)snprintf(path, sizeof path, "%s/%s.%s", getenv("TRACES"), name, ending);
    return read_file(path);
}

static void assert_counts_agree(const dynsa_text *text, struct bytes model, size_t cursor) {
    for (size_t length = 2; length < 100 && length < model.length; length *= 3)
        assert_count_agrees(text, model,
                            model.data + min_size(minus(cursor, 3), model.length - length), length);
}

static void assert_contents(const dynsa_text *text, struct bytes expected) {
    const struct bytes bytes = contents_of(text);
    assert_int_equal(bytes.length, expected.length);
    assert_memory_equal(bytes.data, expected.data, bytes.length);
    free(bytes.data);
}

static void replay(dynsa_text *text, struct bytes edits) {
    struct trace trace = {.rest = (char *)edits.data, .end = (char *)edits.data + edits.length};
    struct bytes model = {take(edits.length, 1), 0};
    for (size_t count = 0; trace_next(&trace); count++) {
        if (trace.jumps)
            assert_ok(dynsa_text_commit(text, NULL));
        assert_ok(
            dynsa_text_replace(text, trace.offset, trace.removed, trace.bytes, trace.inserted));
        uint8_t *at = model.data + trace.offset;
        memmove(at + trace.inserted, at + trace.removed,
                model.length - trace.offset - trace.removed);
        memcpy(at, trace.bytes, trace.inserted);
        model.length += trace.inserted - trace.removed;
        assert_in_range(dynsa_text_index(text, count % 3 ? 0 : DYNSA_UNTIL_DONE), DYNSA_OK,
                        DYNSA_PENDING);
        if (count % 250 == 0)
            assert_counts_agree(text, model, trace.offset);
    }
    free(model.data);
}

static void assert_replays_undoes_and_redoes(const char *name) {
    const struct bytes edits = read_part(name, "trace");
    const struct bytes final = read_part(name, "final");
    dynsa_text *text = text_of("");
    replay(text, edits);
    assert_contents(text, final);
    check_text(text);
    while (dynsa_text_undo(text) == DYNSA_OK)
        assert_in_range(dynsa_text_index(text, 0), DYNSA_OK, DYNSA_PENDING);
    assert_int_equal(dynsa_text_length(text), 0);
    while (dynsa_text_redo(text) == DYNSA_OK)
        assert_in_range(dynsa_text_index(text, 0), DYNSA_OK, DYNSA_PENDING);
    assert_contents(text, final);
    assert_ok(dynsa_text_index(text, DYNSA_UNTIL_DONE));
    assert_int_equal(statistics_of(text).indexed_bytes, final.length);
    assert_counts_agree(text, final, final.length / 2);
    check_text(text);
    dynsa_text_free(text);
    free(edits.data);
    free(final.data);
}

TEST(each_trace_replays_undoes_to_empty_and_redoes) {
    const char *folder = getenv("TRACES");
    if (!folder || !*folder)
        skip();
    for (size_t i = 0; i < COUNT_OF(TRACES); i++)
        assert_replays_undoes_and_redoes(TRACES[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_trace_replays_undoes_to_empty_and_redoes),
    };
    return RUN_TESTS(tests);
}
