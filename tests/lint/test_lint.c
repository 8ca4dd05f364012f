/* The checks of includes and of calls fail where they should. */
#include "sandbox.h"

#define INCLUDES "\"$ROOT/tests/lint/includes\" layers src"
#define CALLS "cc -c a.c b.c c.c && \"$ROOT/tests/lint/calls\" a.o b.o c.o"

static int check_include(const char *file, const char *header) {
    return run("echo '#include \"%s\"' >src/%s; " INCLUDES "; status=$?; rm src/%s; exit $status",
               header, file, file);
}

TEST(an_include_may_point_only_down) {
    write_file("layers", BYTES("# a comment\nsrc/low\n\nsrc/left: src/low\nsrc/right: src/low\n"
                               "src/top: src/left\nsrc/top/last: src/top\n"));
    assert_succeeds("mkdir -p src/low/inner src/left src/right src/top src/new");
    assert_int_equal(check_include("top/a.c", "low/inner/a.h"), 0);
    assert_int_equal(check_include("low/inner/a.h", "low/a.h"), 0);
    assert_int_equal(check_include("top/last.c", "top/a.h"), 0);

    assert_int_not_equal(check_include("low/inner/a.c", "left/a.h"), 0);
    assert_string_equal(output, "src/low/inner/a.c:1: src/low may not include left/a.h\n");
    assert_int_not_equal(check_include("left/a.h", "right/a.h"), 0);
    assert_int_not_equal(check_include("top/a.c", "top/last.h"), 0);
    assert_int_not_equal(check_include("low/a.c", "low/../top/a.h"), 0);
    assert_int_not_equal(check_include("new/a.c", "low/a.h"), 0);
    assert_contains(output, "its folder is not in layers");
}

TEST(files_may_not_call_one_another_in_a_circle) {
    write_file("a.c", BYTES("void b(void); void a(void) { b(); }"));
    write_file("b.c", BYTES("void c(void); void b(void) { c(); }"));
    write_file("c.c", BYTES("void c(void) {}"));
    assert_prints(CALLS, "");
    write_file("c.c", BYTES("void a(void); void c(void) { a(); }"));
    assert_int_not_equal(run(CALLS), 0);
    assert_contains(output, "b.o");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(an_include_may_point_only_down),
        FIXTURE(files_may_not_call_one_another_in_a_circle),
    };
    return RUN_TESTS(tests);
}
