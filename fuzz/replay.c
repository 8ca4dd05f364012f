/* Runs a harness on the files named, with any compiler. NARRATE=1 prints the operations. */
#include "harness.h"
#include "suite.h"

static char **paths;

TEST(each_input_plays_without_a_finding) {
    assert_non_null(*paths);
    on_failure = NULL;
    for (; *paths; paths++) {
        const struct bytes input = read_file(*paths);
        say("%s", *paths);
        assert_int_equal(LLVMFuzzerTestOneInput(input.data, input.length), 0);
        free(input.data);
    }
}

int main(int count, char **arguments) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_input_plays_without_a_finding)};
    paths = arguments + (count > 0);
    return RUN_TESTS(tests);
}
