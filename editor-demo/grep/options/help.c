#include "grep/options/help.h"

#include "grep/options/flags.h"

#include <stdio.h>
#include <string.h>

void help_print(void) {
    enum { WIDTH = 36 };
    (void)puts("Usage: dynsa-grep [OPTION]... PATTERN [PATH]...\n"
               "       dynsa-grep --files [OPTION]... [PATH]...\n"
               "       dynsa-grep --index [DIR]... | --watch [DIR] | --remove-index [DIR]... | "
               "--list-indexes\n"
               "Search as ripgrep does, through an index where a folder has one.\n"
               "A flag with a * has an opposite, with \"no-\" added or taken away.");
    for (const struct flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT && flag->help; flag++) {
        if (!flag->name) {
            printf("\n%s:\n", flag->help);
            continue;
        }
        const int width = printf("  %c%c%c --%s%s%s%s", flag->letter ? '-' : ' ',
                                 flag->letter ? flag->letter : ' ', flag->letter ? ',' : ' ',
                                 flag->name, flag->negation ? "*" : "",
                                 flag_needs_value(flag) ? " "
                                 : flag->value          ? "="
                                                        : "",
                                 flag->value ? flag->value : "");
        printf("%s%*s%s\n", width < WIDTH ? "" : "\n", width < WIDTH ? WIDTH - width : WIDTH, "",
               flag->help);
    }
    (void)puts("\nExits with 0 if there is a match, 1 if not, or 2 on an error.");
}

/* Whether a flag's value is one of a list of words. */
static bool has_choices(const struct flag *flag) {
    return flag->value && (strchr(flag->value, '|') || strcmp(flag->value, "TYPE") == 0);
}

static void print_choices(const struct flag *flag) {
    const bool are_types = !strchr(flag->value, '|');
    for (size_t i = 0; are_types && i < KNOWN_TYPE_COUNT; i++)
        printf("%s%s", i ? " " : "", KNOWN_TYPES[i][0]);
    for (const char *at = flag->value; !are_types && *at; at++)
        (void)putchar(*at == '|' ? ' ' : *at);
}

static void print_for_bash(const char *command) {
    (void)puts("_dynsa_grep() {\n    local words=\n    case $3 in");
    for (const struct flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT; flag++) {
        if (!has_choices(flag))
            continue;
        printf(flag->letter ? "    --%s | -%c) words='" : "    --%s) words='", flag->name,
               flag->letter);
        print_choices(flag);
        (void)puts("' ;;");
    }
    printf("    *) [[ $2 != -* ]] || words='");
    for (const struct flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT && flag->help; flag++)
        if (flag->name)
            printf(flag->negation ? " --%s --%s" : " --%s", flag->name, flag->negation);
    printf("' ;;\n    esac\n    COMPREPLY=($(compgen -W \"$words\" -- \"$2\"))\n}\n"
           "complete -o default -F _dynsa_grep %s\n",
           command);
}

static void print_zsh_flag(const struct flag *flag, const char *dashes, const char *name,
                           const char *joint) {
    printf("    '*%s%s%s[", dashes, name, flag_needs_value(flag) ? joint : "");
    for (const char *at = flag->help; *at; at++)
        printf(*at == ':' ? "\\%c" : "%c", *at);
    printf("]%s", has_choices(flag) ? ": :(" : flag_needs_value(flag) ? ": :_files" : "");
    if (has_choices(flag))
        print_choices(flag);
    printf("%s' \\\n", has_choices(flag) ? ")" : "");
}

static void print_for_zsh(const char *command) {
    printf("#compdef %s\n_arguments -s -S \\\n", command);
    for (const struct flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT && flag->help; flag++) {
        if (flag->name)
            print_zsh_flag(flag, "--", flag->name, "=");
        if (flag->letter)
            print_zsh_flag(flag, "-", (char[]){flag->letter, '\0'}, "+");
        if (flag->negation)
            printf("    '*--%s[undo --%s]' \\\n", flag->negation, flag->name);
    }
    (void)puts("    '*:file:_files'");
}

static void print_for_fish(const char *command) {
    for (const struct flag *flag = FLAGS; flag < FLAGS + FLAG_COUNT && flag->help; flag++) {
        if (!flag->name)
            continue;
        printf("complete -c %s -l %s -d '%s'", command, flag->name, flag->help);
        if (flag->letter)
            printf(" -s %c", flag->letter);
        printf("%s", has_choices(flag) ? " -x -a '" : flag_needs_value(flag) ? " -r" : "");
        if (has_choices(flag))
            print_choices(flag);
        (void)puts(has_choices(flag) ? "'" : "");
        if (flag->negation)
            printf("complete -c %s -l %s -d 'undo --%s'\n", command, flag->negation, flag->name);
    }
}

bool help_print_completions(const char *kind, const char *command) {
    void (*print)(const char *) = strcmp(kind, "complete-bash") == 0   ? print_for_bash
                                  : strcmp(kind, "complete-zsh") == 0  ? print_for_zsh
                                  : strcmp(kind, "complete-fish") == 0 ? print_for_fish
                                                                       : NULL;
    if (print)
        print(command);
    return print != NULL;
}
