/* Another process writes over a saved file and shortens it, while it is opened and while calls run.
 * Every answer must be right, or DYNSA_ERROR_FORMAT. */
#include "folder.h"

#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LENGTH = 1 << 20, ROUNDS = 60, PATTERNS = 64, PATTERN_LENGTH = 9 };

struct race {
    struct bytes words, good, other; /* the text, its file, and the file of another text */
    dynsa_query *queries[PATTERNS];
    size_t counts[PATTERNS];
    uint64_t random;
    size_t answered, refused;
};

static struct bytes file_of(struct bytes words) {
    dynsa_text *text = indexed_with((dynsa_options){.index_stride = 2}, words);
    assert_ok(dynsa_text_save(text, "made"));
    dynsa_text_free(text);
    return read_file("made");
}

static void race_begin(struct race *race) {
    *race = (struct race){.words = random_words(LENGTH, suite_seed()), .random = suite_seed()};
    const struct bytes others = random_words(LENGTH, suite_seed() + 1);
    race->good = file_of(race->words);
    race->other = file_of(others);
    free(others.data);
    for (size_t i = 0; i < PATTERNS; i++) {
        const uint8_t *pattern =
            race->words.data + random_below(&race->random, LENGTH - PATTERN_LENGTH);
        assert_ok(
            dynsa_query_new(NULL, pattern, PATTERN_LENGTH, DYNSA_OVERLAPPING, &race->queries[i]));
        for (size_t at = 0; at + PATTERN_LENGTH <= LENGTH; at++)
            race->counts[i] += race->words.data[at] == *pattern &&
                               memcmp(race->words.data + at, pattern, PATTERN_LENGTH) == 0;
    }
}

static void race_end(struct race *race) {
    for (size_t i = 0; i < PATTERNS; i++)
        dynsa_query_free(race->queries[i]);
    free(race->words.data);
    free(race->good.data);
    free(race->other.data);
}

/* As dd, truncate and cp would. It also puts parts of the right file back. */
static bool write_at_random(const struct race *race, uint64_t random) {
    const int file = (int)system_open("saved", TO_WRITE);
    bool written = file >= 0;
    for (size_t left = 1 + random_below(&random, 40); left && written; left--) {
        const struct bytes source = random_below(&random, 3) ? race->other : race->good;
        const size_t at = random_below(&random, source.length);
        const size_t length = min_size((size_t)1 << random_below(&random, 20), source.length - at);
        const size_t kind = random_below(&random, 12);
        if (kind == 0)
            written = ftruncate(file, (off_t)at) == 0;
        else if (kind == 1)
            written = ftruncate(file, 0) == 0 &&
                      pwrite(file, race->good.data, min_size(at, race->good.length), 0) >= 0;
        else
            written = pwrite(file, source.data + at, length, (off_t)at) >= 0;
    }
    return written;
}

static void note_status(struct race *race, dynsa_status status, bool is_right) {
    assert_true(status == DYNSA_OK ? is_right : status == DYNSA_ERROR_FORMAT);
    race->answered += status == DYNSA_OK;
    race->refused += status != DYNSA_OK;
}

static void call_at_random(struct race *race, dynsa_text *text) {
    static uint8_t bytes[20000];
    const size_t which = random_below(&race->random, PATTERNS);
    const size_t at = random_below(&race->random, LENGTH - sizeof bytes);
    const size_t kind = random_below(&race->random, 40);
    size_t count = 0;
    if (kind == 0) {
        const dynsa_status status = dynsa_text_index(text, 200);
        note_status(race, status == DYNSA_PENDING ? DYNSA_OK : status, true);
    } else if (kind < 15) {
        const dynsa_status status = dynsa_text_read(text, at, sizeof bytes, bytes);
        note_status(race, status, memcmp(bytes, race->words.data + at, sizeof bytes) == 0);
    } else {
        const dynsa_status status =
            dynsa_text_count(text, race->queries[which], 0, DYNSA_END, &count);
        note_status(race, status, count == race->counts[which]);
    }
}

/* A save that succeeds must have stored the right text. */
static void finish_save(struct race *race, dynsa_text *text) {
    const dynsa_status status = dynsa_text_save_wait(text, DYNSA_UNTIL_DONE);
    note_status(race, status, true);
    if (status != DYNSA_OK)
        return;
    dynsa_text *copy = opened_text("copy");
    const struct bytes bytes = contents_of(copy);
    assert_int_equal(bytes.length, LENGTH);
    assert_memory_equal(bytes.data, race->words.data, LENGTH);
    free(bytes.data);
    dynsa_text_free(copy);
}

/* The writer holds the pipe open, so its end tells that the writes are over. */
static void play_round(struct race *race, size_t round) {
    const bool opens_first = round % 4 != 0;
    const bool saves = opens_first && round % 3 == 0;
    const uint64_t seed = random_below(&race->random, SIZE_MAX);
    dynsa_text *text = NULL;
    int ends[2];
    write_private_file("saved", race->good.data, race->good.length);
    if (opens_first)
        text = opened_text("saved");
    assert_int_equal(pipe(ends), 0);
    const pid_t writer = fork();
    if (writer == 0)
        _exit(!write_at_random(race, seed));
    (void)close(ends[1]);
    if (!opens_first)
        note_status(race, dynsa_text_open(NULL, "saved", &text), true);
    if (saves)
        assert_ok(dynsa_text_save_start(text, "copy", 0));
    while (text && poll(&(struct pollfd){ends[0], POLLIN, 0}, 1, 0) == 0)
        call_at_random(race, text);
    int status = 0;
    assert_true(waitpid(writer, &status, 0) == writer && status == 0);
    for (size_t i = 0; text && i < 20; i++)
        call_at_random(race, text);
    if (saves)
        finish_save(race, text);
    (void)close(ends[0]);
    dynsa_text_free(text);
}

TEST(no_write_gives_a_signal_or_a_wrong_answer) {
    struct race race;
    race_begin(&race);
    for (size_t round = 0; round < ROUNDS; round++)
        play_round(&race, round);
    print_message("%zu answered, %zu refused\n", race.answered, race.refused);
    assert_true(race.answered > 0 && race.refused > 0);
    race_end(&race);
}

int main(void) {
    const struct CMUnitTest tests[] = {IN_FOLDER(no_write_gives_a_signal_or_a_wrong_answer)};
    return RUN_TESTS(tests);
}
