/* The two files, as a host uses them outside the checkout; and CMake, which compiles the same unit.
 */
#include "sandbox.h"

#define TAKE_FILES "cp \"$BUILT\"/amalgamation/dynsa.[ch] .;"

TEST(a_host_in_cxx_mirrors_its_buffer_and_its_undo) {
    assert_prints(TAKE_FILES "cc -Wall -Wextra -c dynsa.c", "");
    assert_prints(
        "nm -g --defined-only dynsa.o | cut -d ' ' -f 3 >global;"
        "grep -o '^DYNSA_API [^(]*' dynsa.h | grep -o 'dynsa_[a-z0-9_]*$' | sort | diff - global",
        "");
    assert_prints("cp \"$ROOT/tests/install/utf16_host.cpp\" host.cpp;"
                  "c++ -O1 -I. host.cpp dynsa.o -lutf8proc -lpcre2-8 -lpthread -o host;"
                  "./host play saved; ./host check saved",
                  "20000 steps, no mismatch\nthe saved text is whole\n");
}

TEST(each_part_can_be_left_out_with_its_dependency) {
    skip_if_quick();
    write_file("host.c",
               BYTES("#include \"dynsa.h\"\n"
                     "#include <stdio.h>\n"
                     "static char bytes[300000];\n"
                     "int main(void) {\n"
                     "    dynsa_text *text; dynsa_query *query; dynsa_pattern_error error; "
                     "dynsa_statistics s;\n"
                     "    dynsa_text_new(NULL, bytes, sizeof bytes, &text);\n"
                     "    dynsa_text_index(text, DYNSA_UNTIL_DONE);\n"
                     "    dynsa_text_statistics(text, &s, sizeof s);\n"
                     "    int refused = dynsa_query_new_regex(NULL, \"a\", 1, 0, &error, &query) "
                     "== DYNSA_ERROR_PATTERN;\n"
                     "    refused += dynsa_text_save(text, \"saved\") == DYNSA_ERROR_IO;\n"
                     "    printf(\"%zu %d %s\\n\", s.indexed_bytes, refused, error.message);\n"
                     "}\n"));
    assert_prints(TAKE_FILES
                  "cc -Wall -Wextra -DDYNSA_WITHOUT_REGEX -DDYNSA_WITHOUT_THREADS "
                  "-DDYNSA_WITHOUT_FILES -c dynsa.c; cc host.c dynsa.o -lutf8proc -o host; ./host;"
                  "nm -u dynsa.o | grep -E 'pcre2|pthread| open|mmap|fsync' || test ! -e saved",
                  "300000 2 this build has no regular expressions\n");
}

TEST(cmake_builds_a_static_library_with_just_the_public_names) {
    skip_if_quick();
    assert_succeeds("cmake -S \"$ROOT/lib\" -B static; cmake --build static -j2");
    assert_prints(
        "nm -g --defined-only static/libdynsa.a | cut -s -d ' ' -f 3 | sort >global;"
        "nm -D --defined-only \"$BUILT/libdynsa.so\" | cut -d ' ' -f 3 | sort | diff - global",
        "");
    assert_prints(
        "c++ -I\"$ROOT/include\" \"$ROOT/tests/install/utf16_host.cpp\" static/libdynsa.a "
        "-lutf8proc -lpcre2-8 -lpthread -O1 -o host; ./host play saved",
        "20000 steps, no mismatch\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(a_host_in_cxx_mirrors_its_buffer_and_its_undo),
        FIXTURE(each_part_can_be_left_out_with_its_dependency),
        FIXTURE(cmake_builds_a_static_library_with_just_the_public_names),
    };
    return RUN_TESTS(tests);
}
