#include "terminal/terminal.h"

#include "common/seconds.h"
#include "terminal/edit/recovery.h"
#include "terminal/view/view.h"

#include <curses.h>
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

enum { SLICE_MICROSECONDS = 2000, REST_OF_KEY_MS = 20, REST_OF_PASTE_MS = 2000, IDLE_MS = 100 };

static volatile sig_atomic_t ending, resized;
static double last_tended; /* in seconds */
static const struct editor *volatile running;
static struct termios original;
static attr_t looks[STYLES];

static void note_signal(int number) {
    if (number == SIGWINCH)
        resized = 1;
    else
        ending = number;
}

static void send_codes(const char *codes) {
    (void)!write(STDOUT_FILENO, codes, strlen(codes));
}

static void end_after_crash(int number) {
    const struct editor *editor = running;
    running = NULL; /* in case that crashes too */
    send_codes("\x1B[?2004l\x1B[0m\x1B[?1049l\x1B[?25h");
    tcsetattr(STDIN_FILENO, TCSANOW, &original);
    if (editor && recovery_keep_after_crash(editor))
        send_codes("dynsa-edit: unsaved work is kept: open the file again, and press Ctrl-O\r\n");
    (void)raise(number);
}

static bool is_among(int number, const int *numbers, size_t count) {
    while (count && numbers[count - 1] != number)
        count--;
    return count;
}

/* Catches every signal that would end the process. The handler of a crash gets a stack of its own.
 */
static void catch_signals(void) {
    static const int HARMLESS[] = {SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG};
    static const int CRASHES[] = {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGSYS, SIGTRAP};
    static char stack[1 << 18];
    (void)sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action = {.sa_handler = note_signal};
        if (is_among(number, CRASHES, LENGTH_OF(CRASHES)))
            action = (struct sigaction){.sa_handler = end_after_crash,
                                        .sa_flags = (int)SA_RESETHAND | SA_ONSTACK};
        if (!is_among(number, HARMLESS, LENGTH_OF(HARMLESS)))
            (void)sigaction(number, &action, NULL);
    }
    (void)signal(SIGXFSZ, SIG_IGN); /* so that the write fails instead */
}

static attr_t colour(short pair, short ink, short paper, attr_t without) {
    return has_colors() && init_pair(pair, ink, paper) == OK ? (attr_t)COLOR_PAIR(pair) : without;
}

static void choose_looks(void) {
    start_color();
    use_default_colors();
    looks[FAINT] = A_DIM;
    looks[BAR] = looks[SELECTED] = A_REVERSE;
    looks[MATCH] = colour(1, COLOR_BLACK, COLOR_YELLOW, A_UNDERLINE);
    looks[CURRENT_MATCH] = colour(2, COLOR_BLACK, COLOR_CYAN, A_UNDERLINE | A_BOLD);
    looks[EMPTY_MATCH] = colour(4, COLOR_BLACK, COLOR_GREEN, A_REVERSE) | A_UNDERLINE;
    looks[DELETED] = colour(5, COLOR_RED, -1, A_UNDERLINE);
    looks[STAND_IN] = colour(3, COLOR_MAGENTA, -1, A_BOLD);
}

static void put(size_t row, size_t column, uint32_t code, enum style style) {
    const wchar_t character = (wchar_t)code;
    attrset((int)looks[style]);
    if (wcwidth(character))
        move((int)row, (int)column);
    addnwstr(&character, 1);
}

/* Draws the screen. False if a count is unfinished, so that it must be drawn again. */
static bool draw(struct editor *editor) {
    struct winsize size;
    if (resized) {
        resized = 0;
        if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0)
            resize_term(size.ws_row, size.ws_col);
        clearok(stdscr, TRUE);
    }
    struct screen screen = {(size_t)LINES, (size_t)COLS, put, 0, 0};
    werase(stdscr);
    const bool final = view_draw(editor, &screen);
    move((int)screen.cursor_row, (int)screen.cursor_column);
    refresh();
    return final;
}

/* Adds what arrives within a time, and tells whether anything did. */
static bool receive(struct editor *editor, struct buffer *input, int milliseconds) {
    enum { BLOCK = 1 << 16 };
    if (poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, milliseconds) <= 0)
        return false;
    char *room = buffer_room(input, BLOCK);
    const ssize_t got = room ? read(STDIN_FILENO, room, BLOCK) : 0;
    if (got > 0)
        buffer_resize(input, input->length + (size_t)got);
    else if (!room && editor_shrink_index(editor))
        return receive(editor, input, 0);
    else if (got == 0 || (errno != EINTR && errno != EAGAIN))
        ending = SIGHUP;
    return got > 0;
}

/* Presses all keys that have come, waiting a little for the rest of one that has begun. */
static void press_keys(struct editor *editor, struct buffer *input) {
    bool more = true;
    for (size_t at = 0; at < input->length && !editor->done;) {
        struct key key;
        const size_t taken = key_read(input->bytes + at, input->length - at, more, &key);
        if (taken) {
            editor_press(editor, key);
            at += taken;
            continue;
        }
        const bool pasting = key_is_paste(input->bytes + at, input->length - at);
        more = receive(editor, input, pasting ? REST_OF_PASTE_MS : REST_OF_KEY_MS);
        while (more && pasting && receive(editor, input, 1)) {
        }
    }
    buffer_resize(input, 0);
}

static int percent_indexed(const dynsa_text *text) {
    dynsa_statistics statistics;
    (void)dynsa_text_statistics(text, &statistics, sizeof statistics);
    return statistics.limited ? -1 : (int)(100 * statistics.progress);
}

/* Stores work and watches the file. True if there is something new to show. */
static bool tend(struct editor *editor) {
    const double now = seconds_now();
    if (now - last_tended < IDLE_MS / 2e3)
        return false;
    last_tended = now;
    return editor_poll(editor);
}

/* Indexes until there is a key, or something new to show. */
static void idle(struct editor *editor, struct buffer *input) {
    dynsa_text *text = editor->document.text;
    const int shown = percent_indexed(text);
    for (int wait = 0; !ending && !resized && !receive(editor, input, wait);) {
        wait = dynsa_text_index(text, SLICE_MICROSECONDS) == DYNSA_PENDING ? 0 : IDLE_MS;
        if (percent_indexed(text) != shown || tend(editor))
            return;
    }
}

int terminal_run(struct editor *editor) {
    tcgetattr(STDIN_FILENO, &original);
    running = editor;
    catch_signals();
    SCREEN *terminal = newterm(NULL, stdout, stdin);
    if (!terminal) {
        message_set(&editor->message, "this kind of terminal is unknown; is TERM set right?");
        complain(&editor->message);
        return 2;
    }
    raw();
    noecho();
    nonl();
    typeahead(-1);
    choose_looks();
    send_codes("\x1B[?2004h"); /* brackets around what is pasted */
    struct buffer input = {0};
    while (!editor->done && !ending) {
        if (draw(editor))
            idle(editor, &input);
        else if (!receive(editor, &input, 0))
            (void)tend(editor);
        press_keys(editor, &input);
    }
    if (!editor->done)
        recovery_keep_work(editor);
    running = NULL;
    send_codes("\x1B[?2004l");
    endwin();
    delscreen(terminal);
    buffer_free(&input);
    if (!editor->done && editor->message.text[0])
        complain(&editor->message);
    return editor->done ? 0 : 128 + ending;
}
