/* Test builds check the library's assertions. */
#include "suite.h"

#include "buffer/reader.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

/* The wait status of a child that reads one byte of a reader of three. */
static int read_in_child(size_t offset) {
    static const uint8_t BYTES[8] = "abc";
    const pid_t child = fork();
    if (!child) {
        struct reader reader = reader_of_bytes(BYTES, 3);
        (void)signal(SIGABRT, SIG_DFL);
        (void)close(STDERR_FILENO);
        _exit(reader_byte(&reader, offset));
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    return status;
}

TEST(a_broken_precondition_aborts) {
    const int within = read_in_child(2);
    assert_true(WIFEXITED(within) && WEXITSTATUS(within) == 'c');
    const int past_the_end = read_in_child(3);
    assert_true(WIFSIGNALED(past_the_end) && WTERMSIG(past_the_end) == SIGABRT);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_broken_precondition_aborts)};
    return RUN_TESTS(tests);
}
