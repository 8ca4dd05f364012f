/* The plays of texts, with their sorting on worker threads. This runs under ThreadSanitizer. */
#include "suite.h"

TEST(text_agrees_with_the_model_while_workers_sort) {
    with_workers = true;
    play_random(play_text, 50);
    play_random(play_query, 20);
    play_random(play_history, 30);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_agrees_with_the_model_while_workers_sort),
    };
    return RUN_TESTS(tests);
}
