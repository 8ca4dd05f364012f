/* Reading the command line and ripgrep's configuration file into a request. */
#include "grep/errors.h"
#include "grep/files/source.h"
#include "grep/options/flags.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The arguments that are not read yet. */
struct arguments {
    const struct strings *all;
    size_t next;
};

static bool refuse_unknown(struct reading *reading, const char *dashes, const char *name,
                           size_t length) {
    reading->request.lacks_flag = true;
    return message_set(reading->problem, "unknown option %s%.*s; try --help", dashes, (int)length,
                       name);
}

/* `attached` is the value that stood in the flag's own argument, or null. */
static bool apply(struct reading *reading, const struct flag *flag, bool negated,
                  const char *attached, struct arguments *arguments) {
    if (!flag->value || negated)
        return attached ? message_set(reading->problem, "--%s takes no value", flag->name)
                        : flag_apply(flag, negated, "", reading);
    if (!attached && !flag_needs_value(flag))
        return flag_apply(flag, false, "", reading);
    if (!attached && arguments->next == strings_count(arguments->all))
        return message_set(reading->problem, "no value for --%s; try --help", flag->name);
    return flag_apply(flag, false,
                      attached ? attached : strings_at(arguments->all, arguments->next++), reading);
}

static bool is_named(const char *name, const char *given, size_t length) {
    return name && strlen(name) == length && memcmp(name, given, length) == 0;
}

static bool read_long_flag(struct reading *reading, const char *name, struct arguments *arguments) {
    const size_t length = strcspn(name, "=");
    for (const struct flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT; flag++)
        if (is_named(flag->name, name, length) || is_named(flag->negation, name, length))
            return apply(reading, flag, !is_named(flag->name, name, length),
                         name[length] ? name + length + 1 : NULL, arguments);
    return refuse_unknown(reading, "--", name, length);
}

/* As in ripgrep, -e=x has the value x. */
static bool read_letters(struct reading *reading, const char *letters,
                         struct arguments *arguments) {
    for (; *letters; letters++) {
        const struct flag *flag = FLAGS;
        while (flag < FLAGS + FLAG_COUNT && flag->letter != *letters)
            flag++;
        if (flag == FLAGS + FLAG_COUNT)
            return refuse_unknown(reading, "-", letters, 1);
        const char *rest = letters + 1 + (letters[1] == '=');
        if (flag_needs_value(flag) || (flag->value && *rest >= '0' && *rest <= '9'))
            return apply(reading, flag, false, letters[1] ? rest : NULL, arguments);
        if (!apply(reading, flag, false, NULL, arguments))
            return false;
    }
    return true;
}

static bool read_arguments(struct reading *reading, const struct strings *all) {
    bool flags_ended = false;
    for (struct arguments arguments = {all, 0}; arguments.next < strings_count(all);) {
        const char *argument = strings_at(all, arguments.next++);
        if (flags_ended || argument[0] != '-' || !argument[1])
            strings_add(&reading->request.paths, argument);
        else if (strcmp(argument, "--") == 0)
            flags_ended = true;
        else if (!(argument[1] == '-' ? read_long_flag(reading, argument + 2, &arguments)
                                      : read_letters(reading, argument + 1, &arguments)))
            return false;
    }
    return true;
}

/* The text of a file, or with "-" of the standard input, which the request keeps. Null after
 * setting the problem. */
static char *read_text(struct reading *reading, const char *path) {
    struct source source = {.file = STDIN_FILENO};
    const bool is_input = strcmp(path, "-") == 0;
    int error = is_input ? 0 : source_open(&source, AT_FDCWD, path, true);
    const bool opened = !is_input && !error;
    reading->request.read_input |= is_input;
    if (!error && !(error = source_begin(&source)))
        error = source_read_rest(&source, (struct encoding){0});
    char *text = error ? NULL : reading_keep(reading, strndup(source.bytes, source.length));
    if (error)
        message_set(reading->problem, "%s: %s", path, strerror(error));
    if (opened)
        close(source.file);
    source_free(&source);
    return text;
}

/* Ends the first line of a text with a NUL, and moves past it. Null at the end. */
static char *cut_line(char **text) {
    char *line = *text;
    if (!line || !*line)
        return NULL;
    const size_t length = strcspn(line, "\n");
    *text += length + (line[length] != '\0');
    line[length - (length && line[length - 1] == '\r')] = '\0';
    return line;
}

/* Each line is one argument, but for empty ones and comments. */
static void add_configured(struct reading *reading, const char *path, struct strings *out) {
    char *text = read_text(reading, path);
    if (!text)
        errors_note("%s", reading->problem->text);
    for (char *line = NULL; (line = cut_line(&text));) {
        line += strspn(line, " \t");
        for (size_t length = strlen(line); length && strchr(" \t", line[length - 1]);)
            line[--length] = '\0';
        if (*line && *line != '#')
            strings_add(out, line);
    }
}

static bool settle_patterns(struct reading *reading) {
    struct request *request = &reading->request;
    struct buffer *paths = &request->paths.list;
    for (size_t i = 0; i < strings_count(&reading->pattern_files); i++) {
        char *text = read_text(reading, strings_at(&reading->pattern_files, i));
        if (!text)
            return false;
        for (const char *line = NULL; (line = cut_line(&text));)
            strings_add(&request->patterns, line);
    }
    if (strings_count(&request->patterns) || strings_count(&reading->pattern_files))
        return true;
    if (!paths->length)
        return message_set(reading->problem, "no pattern; try --help");
    strings_add(&request->patterns, strings_at(&request->paths, 0));
    memmove(paths->bytes, paths->bytes + sizeof(char *), paths->length -= sizeof(char *));
    return true;
}

static bool add_globs(struct reading *reading, const struct strings *globs, bool caseless) {
    for (size_t i = 0; i < strings_count(globs); i++) {
        const char *glob = strings_at(globs, i);
        if (globs_has_open_class(glob) ||
            !globs_add(&reading->request.choice.globs, glob, strlen(glob), caseless))
            return message_set(reading->problem, "the glob %s is not well formed", glob);
    }
    return true;
}

static bool settle_choice(struct reading *reading) {
    struct request *request = &reading->request;
    struct policy *policy = &request->choice.policy;
    policy->skips[RG_IGNORE] = policy->skips[DOT_IGNORE] =
        reading->no_dot_ignore || reading->no_ignore;
    policy->no_git |= reading->no_ignore;
    for (size_t i = 0; !reading->no_ignore_files && i < strings_count(&reading->ignore_files);
         i++) {
        const char *text = read_text(reading, strings_at(&reading->ignore_files, i));
        if (text)
            rules_add_lines(&request->choice.ignored, text);
        else if (!reading->no_messages)
            errors_note("%s", reading->problem->text);
    }
    request->lacks_flag =
        !types_make_globs(&request->types, &request->choice.types, reading->problem);
    return !request->lacks_flag &&
           add_globs(reading, &reading->globs, reading->all_globs_caseless) &&
           add_globs(reading, &reading->caseless_globs, true);
}

static void settle(enum setting *setting, bool on) {
    if (*setting == BY_DEFAULT)
        *setting = on ? ON : OFF;
}

static void settle_output(struct reading *reading) {
    struct request *request = &reading->request;
    const char *terminal = getenv("TERM");
    request->to_terminal = isatty(STDOUT_FILENO);
    request->before = reading->has_before ? request->before : reading->context;
    request->after = reading->has_after ? request->after : reading->context;
    if (request->report == MATCH_COUNTS && request->inverts)
        request->report = LINE_COUNTS;
    else if (request->report == LINE_COUNTS && request->only_matching)
        request->report = MATCH_COUNTS;
    request->statistics |= request->report == JSON;
    request->zero_counts &= request->report == LINE_COUNTS || request->report == MATCH_COUNTS;
    settle(&request->column, request->vimgrep);
    if (request->vimgrep) {
        request->heading = OFF;
        settle(&request->names, true);
    }
    if (request->column == ON || request->vimgrep || request->report == JSON)
        settle(&request->numbers, true);
    settle(&request->heading, request->to_terminal);
    settle(&request->colour, request->to_terminal && !request->vimgrep && terminal &&
                                 strcmp(terminal, "dumb") != 0 && !getenv("NO_COLOR"));
    if (reading->no_messages)
        errors_hide_those_of_files();
}

/* Frees all of a reading but its request. */
static void reading_free(struct reading *reading) {
    buffer_free(&reading->globs.list);
    buffer_free(&reading->caseless_globs.list);
    buffer_free(&reading->ignore_files.list);
    buffer_free(&reading->pattern_files.list);
}

/* Reads the arguments, after those of a configuration file if one is named. */
static bool read_all(struct reading *reading, const char *configuration, int count,
                     char **arguments) {
    const char *slash = count ? strrchr(arguments[0], '/') : NULL;
    struct strings all = {0};
    reading->request =
        (struct request){.as_ripgrep = count && strcmp(slash ? slash + 1 : arguments[0], "rg") == 0,
                         .most = SIZE_MAX,
                         .context_break = "--",
                         .match_separator = ":",
                         .context_separator = "-",
                         .path_separator = "",
                         .colours = colours_usual()};
    if (configuration)
        add_configured(reading, configuration, &all);
    for (int i = 1; i < count; i++)
        strings_add(&all, arguments[i]);
    const bool read = all.list.failed ? message_set(reading->problem, "out of memory")
                                      : read_arguments(reading, &all);
    buffer_free(&all.list);
    return read;
}

bool request_read(struct request *request, int count, char **arguments, struct message *problem) {
    const char *configuration = getenv("RIPGREP_CONFIG_PATH");
    struct reading reading = {.problem = problem};
    bool read = read_all(&reading, NULL, count, arguments);
    if (read && reading.request.as_ripgrep && !reading.no_config && configuration &&
        *configuration) {
        request_free(&reading.request);
        reading_free(&reading);
        reading = (struct reading){.problem = problem};
        read = read_all(&reading, configuration, count, arguments);
    }
    read = read && settle_choice(&reading) &&
           (reading.request.task != SEARCHING || settle_patterns(&reading));
    if (read && (reading.request.patterns.list.failed || reading.request.paths.list.failed))
        read = message_set(problem, "out of memory");
    if (read)
        settle_output(&reading);
    reading_free(&reading);
    *request = reading.request;
    return read;
}

void request_free(struct request *request) {
    char *const *blocks = (void *)request->kept.bytes;
    for (size_t i = 0; i < request->kept.length / sizeof *blocks; i++)
        free(blocks[i]);
    buffer_free(&request->kept);
    buffer_free(&request->patterns.list);
    buffer_free(&request->paths.list);
    choice_free(&request->choice);
    types_free(&request->types);
}
