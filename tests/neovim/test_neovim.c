/* The plugin, in a real Neovim. */
#include "editor/sandbox.h"

#define NVIM                                                                     \
    "timeout 120 nvim --headless --clean -n --cmd 'let &rtp .= \",\" . $ROOT . " \
    "\"/editor-demo/neovim\"' "

TEST(the_mirror_and_the_count_follow_every_kind_of_edit) {
    assert_prints(NVIM "--cmd 'let g:dynsa_library = $BUILT . \"/libdynsa.so\"' "
                       "-c 'lua dofile(vim.env.ROOT .. \"/tests/neovim/checks.lua\")' 2>/dev/null",
                  "ok\n");
}

TEST(without_the_library_it_says_how_to_get_it) {
    assert_prints(NVIM "--cmd 'let g:dynsa_library = \"/nowhere.so\"' file -c qall", "");
    assert_succeeds(NVIM "--cmd 'let g:dynsa_library = \"/nowhere.so\"' -c 'DynsaFind x' -c qall");
    assert_contains(output, "Run \"make lib\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        FIXTURE(the_mirror_and_the_count_follow_every_kind_of_edit),
        FIXTURE(without_the_library_it_says_how_to_get_it),
    };
    return RUN_TESTS(tests);
}
