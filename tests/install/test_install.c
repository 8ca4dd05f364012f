/* What a user gets: the tarball, a clone, the installed files, the examples and the docs' code. */
#include "sandbox.h"

/* Each block of C in the README and the docs becomes block-N.c. The first is the README's. */
#define EXTRACT_CODE                                                                           \
    "awk '/^```/ { inside = $0 == \"```c\"; n += inside; next } inside { print >\"block-\" n " \
    "\".c\" }' "                                                                               \
    "\"$ROOT/README.md\" \"$ROOT\"/docs/*.md; "
#define README_OUTPUT "2 in the text, 1 in history\n"

static void assert_installation_works(void) {
    assert_prints(EXTRACT_CODE "echo a cat | usr/bin/dynsa-edit --find cat -", "1:3:a cat\n");
    assert_prints("export PKG_CONFIG_PATH=$HOME/usr/lib/pkgconfig LD_LIBRARY_PATH=usr/lib;"
                  "cc block-1.c $(pkg-config --cflags --libs dynsa) -o shared; ./shared",
                  README_OUTPUT);
    write_file("CMakeLists.txt",
               BYTES("cmake_minimum_required(VERSION 3.10)\n"
                     "project(host C)\n"
                     "find_package(dynsa 0.2 QUIET)\n"
                     "if(dynsa_FOUND)\nmessage(FATAL_ERROR \"0.2 is another series\")\nendif()\n"
                     "find_package(dynsa 0.3 REQUIRED)\n"
                     "add_executable(shared block-1.c)\n"
                     "add_executable(static block-1.c)\n"
                     "target_link_libraries(shared dynsa::dynsa)\n"
                     "target_link_libraries(static dynsa::static)\n"));
    assert_succeeds("cmake -B host -DCMAKE_PREFIX_PATH=$HOME/usr; cmake --build host");
    assert_prints("host/shared; host/static", README_OUTPUT README_OUTPUT);
}

TEST(the_tarball_installs_and_uninstalls) {
    skip_if_quick();
    assert_succeeds(
        "make -C \"$ROOT\" dist BUILD=$HOME; tar xf dynsa-" DYNSA_VERSION_STRING ".tar.gz;"
        "make -j2 -C dynsa-*/ install CFLAGS=-O0 PREFIX=$HOME/usr DESTDIR=$HOME/stage;"
        "test ! -e usr; cp -a stage$HOME/usr .; test -s usr/share/man/man1/dynsa-edit.1;"
        "test -s usr/share/man/man1/dynsa.1; usr/bin/dynsa status;"
        "bash -c '. usr/share/bash-completion/completions/dynsa; COMP_WORDS=(dynsa search --si); "
        "COMP_CWORD=2; _dynsa; test $COMPREPLY = --since';"
        "test -s usr/share/zsh/site-functions/_dynsa-grep; grep -q \"=$HOME/usr/bin/dynsa-grep \" "
        "usr/share/systemd/user/*");
    assert_installation_works();
    assert_succeeds("make -C dynsa-*/ uninstall PREFIX=$HOME/usr");
    assert_prints("find usr ! -type d", "");
}

TEST(a_clone_installs) {
    skip_if_quick();
    if (run("test -e \"$ROOT/.git\"") != 0)
        skip();
    assert_succeeds("git config --global safe.directory '*'; git clone \"file://$ROOT\" clone;"
                    "make -j2 -C clone install CFLAGS=-O0 PREFIX=$HOME/usr; rm -rf clone");
    assert_installation_works();
}

TEST(make_prints_a_short_line_for_each_file_or_the_commands) {
    assert_prints("object=$HOME/release/lib/base/status.o;"
                  "make --no-print-directory -C \"$ROOT\" BUILD=$HOME $object | sed \"s|$HOME/||\"",
                  "GEN   generated/spelling_tables.h\nCC    release/lib/base/status.o\n");
    assert_succeeds("make -C \"$ROOT\" BUILD=$HOME V=1 $HOME/release/lib/base/options.o");
    assert_contains(output, " -c lib/base/options.c ");
}

TEST(make_asks_pkg_config_each_question_once_and_none_before_deps) {
    write_file("ask", BYTES("echo \"$*\" >>\"$HOME/asked\"; pkg-config \"$@\"\n"));
    assert_prints(
        "plan() { make -n -C \"$ROOT\" BUILD=$HOME PKG_CONFIG=\"sh $HOME/ask\" $1 >plan; };"
        "plan deps; test ! -e asked;"
        "plan all; grep -q libutf8proc asked; sort asked | uniq -d",
        "");
}

TEST(just_the_declared_calls_are_exported) {
    assert_prints(
        "cat \"$ROOT\"/include/dynsa/*.h | grep DYNSA_API | grep -o 'dynsa_[a-z_]*(' | tr -d '(' | "
        "sort >declared;"
        "nm -D --defined-only \"$BUILT/libdynsa.so\" | cut -d ' ' -f 3 | sort | diff - declared;"
        "nm -g --defined-only \"$BUILT/libdynsa.a\" | cut -s -d ' ' -f 3 | sort | diff - declared;"
        "readelf -d \"$BUILT/libdynsa.so\" | grep -E 'SONAME|curses|cmocka' | grep -o "
        "'lib[a-z.]*1'",
        "libdynsa.so.1\n");
}

TEST(each_header_compiles_alone_as_c99_and_as_cxx) {
    assert_succeeds(
        "for header in \"$ROOT\"/include/*.h \"$ROOT\"/include/dynsa/*.h; do"
        "  printf '#include \"%s\"\\ndynsa_options options = DYNSA_OPTIONS_INIT;\\n' \"$header\" "
        ">use.c;"
        "  cc -std=c99 -Wall -Wextra -pedantic -Werror -fsyntax-only use.c;"
        "  c++ -x c++ -std=c++11 -Wall -Wextra -pedantic -Werror -fsyntax-only use.c; done");
}

TEST(the_code_in_the_docs_compiles) {
    assert_succeeds(
        EXTRACT_CODE
        "test -e block-4.c;"
        "cc -std=c11 -Wall -Wextra -pedantic -Werror -I \"$ROOT/include\" -c block-*.c;"
        "sed -n '/^```cpp/,/^```$/{/^```/!p}' \"$ROOT/docs/embedding.md\" >host.cpp; test -s "
        "host.cpp;"
        "c++ -std=c++11 -Wall -Wextra -pedantic -Werror -I \"$ROOT/include\" -c host.cpp");
}

TEST(the_docs_host_with_lasting_history_runs) {
    assert_succeeds(
        EXTRACT_CODE
        "cp $(grep -l 'cut FILE' block-*.c) cut.c; test $(wc -l <cut.c) -le 30;"
        "cc -I \"$ROOT/include\" cut.c \"$BUILT/libdynsa.a\" -lutf8proc -lpcre2-8 -pthread -o cut;"
        "printf 'the first line\\nstays\\n' >file; ./cut file 15");
    assert_file("file", BYTES("stays\n"));
    assert_succeeds("\"$BUILT/dynsa\" search first");
    assert_contains(output, "the first line");
}

TEST(the_tour_finds_in_the_text_and_in_history) {
    assert_succeeds("echo 'a suffix, then one more Suffix' >file; \"$BUILT/examples/tour\" file");
    assert_contains(output, "3 in the text, 0 in history; first at 1:1, 1:10, 1:32");
    assert_contains(output, "1 in the text, 2 in history");
}

TEST(identifiers_are_completed_in_order_and_once) {
    write_file("a.c", BYTES("int count_b = count_a + 1count_c; recount(count_a);"));
    write_file("b.c", BYTES("count"));
    assert_prints("\"$BUILT/examples/complete\" coun a.c b.c", "count\ncount_a\ncount_b\n");
}

TEST(renamed_copies_are_found_and_near_misses_are_not) {
    write_file("a.c", BYTES("{ t = a; a = b; b = t; }\n"
                            "{ t = a; a = b; b = a; }\n"
                            "{ t = t; t = b; b = t; }\n"
                            "/* t = a; a = b; b = t; */ \"t = a; a = b; b = t;\"\n"
                            "old=left; // swap\n left=right;\n right=old;\n"));
    write_file("b.c", BYTES("t = a; a = NULL; NULL = t;\nb = t; t = a; a = b;"));
    assert_prints("\"$BUILT/examples/renamed\" 'z = x; x = y; y = z;' a.c b.c",
                  "a.c:1\na.c:5\nb.c:2\n");
}

TEST(a_release_build_has_no_assertions) {
    assert_succeeds("cd \"$BUILT\"; nm -u libdynsa.a libdynsa.so dynsa dynsa-edit dynsa-grep");
    assert_contains(output, "memcpy");
    assert_null(strstr(output, "assert"));
}

TEST(make_test_uses_all_cores_unless_told_otherwise) {
    write_file("jobs.mk", BYTES("test-jobs: ; @echo $(filter -j%,$(MAKEFLAGS))\n"));
    assert_prints("ask() { make -s -C \"$ROOT\" -f Makefile -f $HOME/jobs.mk test-jobs \"$@\"; };"
                  "test $(ask) = -j$(nproc); ask -j1; (export MAKEFLAGS=-j3; ask)",
                  "-j1\n-j3\n");
}

TEST(the_build_installs) {
    assert_succeeds("make -C \"$ROOT\" install BUILD=\"$BUILT\" PREFIX=$HOME/usr");
    assert_installation_works();
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(the_tarball_installs_and_uninstalls),
        FIXTURE(a_clone_installs),
        FIXTURE(make_prints_a_short_line_for_each_file_or_the_commands),
        FIXTURE(make_asks_pkg_config_each_question_once_and_none_before_deps),
        FIXTURE(just_the_declared_calls_are_exported),
        FIXTURE(each_header_compiles_alone_as_c99_and_as_cxx),
        FIXTURE(the_code_in_the_docs_compiles),
        FIXTURE(the_docs_host_with_lasting_history_runs),
        FIXTURE(the_tour_finds_in_the_text_and_in_history),
        FIXTURE(identifiers_are_completed_in_order_and_once),
        FIXTURE(renamed_copies_are_found_and_near_misses_are_not),
        FIXTURE(a_release_build_has_no_assertions),
        FIXTURE(make_test_uses_all_cores_unless_told_otherwise),
        FIXTURE(the_build_installs),
    };
    return RUN_TESTS(tests);
}
