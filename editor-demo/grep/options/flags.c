#include "grep/options/flags.h"

#include <string.h>

#define OWN(field) offsetof(struct reading, field)
#define AT(field) offsetof(struct reading, request.field)
#define SWITCH(field) SETS_BOOL, field, true, false, NULL
#define CHOICE(field, on, off) SETS_ENUM, field, on, off, NULL
#define FIELD(effect, field) effect, field, 0, 0, NULL
#define CALL(function) CALLS, 0, 0, 0, function
#define NOTHING FIELD(IGNORED, 0)
#define HEADING(words) \
    { 0, NULL, NULL, NULL, words, NOTHING }
#define SORTS "path|modified|accessed|created|none"

_Static_assert(sizeof(enum task) == sizeof(unsigned), "enums are set as unsigned");

/* clang-format off */
const struct flag FLAGS[] = {
HEADING("Patterns"),
{'e', "regexp", "PATTERN", NULL, "a pattern; it may be given again", FIELD(ADDS_STRING, AT(patterns))},
{'f', "file", "FILE", NULL, "read a pattern from each line of a file", FIELD(ADDS_STRING, OWN(pattern_files))},
{'F', "fixed-strings", NULL, "no-fixed-strings", "take patterns as plain text", SWITCH(AT(fixed))},
{'i', "ignore-case", NULL, NULL, "ignore case", CHOICE(AT(casing), ANY_CASE, 0)},
{'S', "smart-case", NULL, NULL, "ignore case unless a pattern has a capital", CHOICE(AT(casing), SMART_CASE, 0)},
{'s', "case-sensitive", NULL, NULL, "mind case", CHOICE(AT(casing), EXACT_CASE, 0)},
{'w', "word-regexp", NULL, NULL, "match whole words", CHOICE(AT(boundary), WHOLE_WORDS, 0)},
{'x', "line-regexp", NULL, NULL, "match whole lines", CHOICE(AT(boundary), WHOLE_LINES, 0)},
{'v', "invert-match", NULL, "no-invert-match", "take the lines with no match", SWITCH(AT(inverts))},
{'U', "multiline", NULL, "no-multiline", "let a match span lines", SWITCH(AT(multiline))},
{0, "multiline-dotall", NULL, "no-multiline-dotall", "with -U, a dot matches a line break", SWITCH(AT(dot_all))},
{0, "crlf", NULL, "no-crlf", "take CRLF for a line break too", SWITCH(AT(crlf))},
{'Z', "fuzzy", "[N]", NULL, "forgive N typing errors: 1 by default, and at most 3", CALL(read_fuzzy)},
{0, "loose", NULL, NULL, "match what looks alike", SWITCH(AT(loose))},
{0, "turkic", NULL, NULL, "pair I with dotless i", SWITCH(AT(turkic))},
{0, "unspaced-words", NULL, NULL, "with -w, Han or Thai words need no spaces", SWITCH(AT(unspaced))},
{'P', "pcre2", NULL, "no-pcre2", "give patterns the meaning that they have in PCRE2", SWITCH(AT(names_pcre2))},
{0, "no-unicode", NULL, "unicode", "match bytes, with the classes and cases of ASCII", SWITCH(AT(bytewise))},
{0, "engine", "default|pcre2|auto", NULL, "pcre2 is as -P", CALL(read_engine)},

HEADING("Files"),
{'g', "glob", "GLOB", NULL, "search only such files; with ! first, skip them", FIELD(ADDS_STRING, OWN(globs))},
{0, "iglob", "GLOB", NULL, "the same, ignoring case", FIELD(ADDS_STRING, OWN(caseless_globs))},
{0, "glob-case-insensitive", NULL, "no-glob-case-insensitive", "take each -g as --iglob", SWITCH(OWN(all_globs_caseless))},
{'t', "type", "TYPE", NULL, "search only files of a type", CALL(read_type)},
{'T', "type-not", "TYPE", NULL, "skip files of a type", CALL(read_type_not)},
{0, "type-add", "NAME:GLOB", NULL, "add a glob to a type", CALL(read_type_add)},
{0, "type-clear", "TYPE", NULL, "remove the globs of a type", CALL(read_type_clear)},
{'.', "hidden", NULL, "no-hidden", "search hidden files", SWITCH(AT(choice.hidden))},
{'L', "follow", NULL, "no-follow", "follow symbolic links", SWITCH(AT(choice.follows_links))},
{0, "one-file-system", NULL, "no-one-file-system", "skip other file systems", SWITCH(AT(choice.one_file_system))},
{'d', "max-depth", "DEPTH", NULL, "descend at most so far", CALL(read_depth)},
{0, "max-filesize", "SIZE", NULL, "skip larger files; K, M or G may follow", CALL(read_size)},
{'u', "unrestricted", NULL, NULL, "--no-ignore; twice, --hidden; thrice, --binary", CALL(read_unrestricted)},
{0, "no-ignore", NULL, "ignore", "read no ignore files but those of --ignore-file", SWITCH(OWN(no_ignore))},
{0, "no-ignore-dot", NULL, "ignore-dot", "read no .ignore or .rgignore", SWITCH(OWN(no_dot_ignore))},
{0, "no-ignore-vcs", NULL, "ignore-vcs", "read none of the ignore files of git", SWITCH(AT(choice.policy.no_git))},
{0, "no-ignore-exclude", NULL, "ignore-exclude", "read no .git/info/exclude", SWITCH(AT(choice.policy.skips[GIT_EXCLUDE]))},
{0, "no-ignore-global", NULL, "ignore-global", "read no global ignore file of git", SWITCH(AT(choice.policy.skips[GIT_GLOBAL]))},
{0, "no-ignore-parent", NULL, "ignore-parent", "read no ignore files of parent folders", SWITCH(AT(choice.policy.no_parents))},
{0, "no-require-git", NULL, "require-git", "read .gitignore outside a repository too", SWITCH(AT(choice.policy.no_require_git))},
{0, "ignore-file", "FILE", NULL, "read this ignore file too", FIELD(ADDS_STRING, OWN(ignore_files))},
{0, "no-ignore-files", NULL, "ignore-files", "read no --ignore-file", SWITCH(OWN(no_ignore_files))},
{0, "ignore-file-case-insensitive", NULL, "no-ignore-file-case-insensitive", "ignore case in ignore files", SWITCH(AT(choice.policy.caseless))},
{0, "binary", NULL, "no-binary", "tell of binary files that match", CHOICE(AT(binary), REPORT_BINARY, SKIP_BINARY)},
{'a', "text", NULL, "no-text", "search binary files as text", CHOICE(AT(binary), BINARY_AS_TEXT, SKIP_BINARY)},
{'E', "encoding", "LABEL", "no-encoding", "the encoding of the files, or auto or none", CALL(read_encoding)},
{'z', "search-zip", NULL, "no-search-zip", "search in compressed files", SWITCH(AT(decompresses))},

HEADING("Lines"),
{'n', "line-number", NULL, NULL, "show line numbers", CHOICE(AT(numbers), ON, 0)},
{'N', "no-line-number", NULL, NULL, "hide them", CHOICE(AT(numbers), OFF, 0)},
{'H', "with-filename", NULL, NULL, "show the names of files", CHOICE(AT(names), ON, 0)},
{'I', "no-filename", NULL, NULL, "hide them", CHOICE(AT(names), OFF, 0)},
{0, "heading", NULL, "no-heading", "show each name once, above its lines", CHOICE(AT(heading), ON, OFF)},
{0, "column", NULL, "no-column", "show the column, in bytes", CHOICE(AT(column), ON, OFF)},
{'b', "byte-offset", NULL, "no-byte-offset", "show the offset in the file", SWITCH(AT(offsets))},
{0, "vimgrep", NULL, NULL, "a line for each match, with name, line and column", SWITCH(AT(vimgrep))},
{'o', "only-matching", NULL, NULL, "show only the matches", SWITCH(AT(only_matching))},
{'r', "replace", "TEXT", NULL, "show this for each match; $1 is a group", FIELD(SETS_STRING, AT(replacement))},
{'m', "max-count", "LINES", NULL, "stop after so many lines of each file", FIELD(SETS_NUMBER, AT(most))},
{'A', "after-context", "LINES", NULL, "show lines after each match", CALL(read_after)},
{'B', "before-context", "LINES", NULL, "show lines before each match", CALL(read_before)},
{'C', "context", "LINES", NULL, "show lines around each match", CALL(read_context)},
{0, "passthru", NULL, NULL, "show all lines", CALL(read_passthru)},
{0, "trim", NULL, "no-trim", "leave out the indentation", SWITCH(AT(trims))},
{'M', "max-columns", "BYTES", NULL, "leave out longer lines", FIELD(SETS_NUMBER, AT(widest))},
{0, "max-columns-preview", NULL, "no-max-columns-preview", "show their starts", SWITCH(AT(previews))},
{'0', "null", NULL, NULL, "put a NUL after each name", SWITCH(AT(null))},
{0, "context-separator", "TEXT", "no-context-separator", "the line between runs of context", CALL(read_context_break)},
{0, "field-match-separator", "TEXT", NULL, "in place of the colons", CALL(read_match_separator)},
{0, "field-context-separator", "TEXT", NULL, "in place of the hyphens", CALL(read_context_separator)},
{0, "path-separator", "BYTE", NULL, "in place of the slashes", CALL(read_path_separator)},
{0, "color", "never|auto|always|ansi", NULL, "when to use colours", CALL(read_colour)},
{0, "colors", "STYLE", NULL, "such as match:fg:blue or path:none", CALL(read_colours)},
{'p', "pretty", NULL, NULL, "colours, headings and line numbers", CALL(read_pretty)},
{0, "line-buffered", NULL, "no-line-buffered", "write after each file", SWITCH(AT(line_buffered))},
{0, "sort", SORTS, NULL, "the order of the files", CALL(read_sort)},
{0, "sortr", SORTS, NULL, "the same, reversed", CALL(read_reverse_sort)},

HEADING("In place of lines"),
{'c', "count", NULL, NULL, "how many lines match", CHOICE(AT(report), LINE_COUNTS, 0)},
{0, "count-matches", NULL, NULL, "how many matches there are", CHOICE(AT(report), MATCH_COUNTS, 0)},
{0, "include-zero", NULL, "no-include-zero", "with those, also counts of 0", SWITCH(AT(zero_counts))},
{'l', "files-with-matches", NULL, NULL, "the files that match", CHOICE(AT(report), NAMES_WITH_MATCHES, 0)},
{0, "files-without-match", NULL, NULL, "the files that do not", CHOICE(AT(report), NAMES_WITHOUT_MATCHES, 0)},
{0, "json", NULL, "no-json", "JSON Lines, as ripgrep writes them", CALL(read_json)},
{'q', "quiet", NULL, NULL, "nothing", SWITCH(AT(quiet))},
{0, "files", NULL, NULL, "the files that would be searched", CHOICE(AT(task), LISTING_FILES, 0)},
{0, "type-list", NULL, NULL, "the types of files", CHOICE(AT(task), LISTING_TYPES, 0)},

HEADING("Indexes"),
{0, "index", NULL, NULL, "build or refresh the index of each folder", CHOICE(AT(task), INDEXING, 0)},
{0, "watch", NULL, NULL, "keep the index of a folder current", CHOICE(AT(task), WATCHING, 0)},
{0, "list-indexes", NULL, NULL, "list the indexed folders", CHOICE(AT(task), LISTING_INDEXES, 0)},
{0, "remove-index", NULL, NULL, "remove the index of each folder", CHOICE(AT(task), REMOVING_INDEXES, 0)},
{0, "no-refresh", NULL, NULL, "trust the index, and do not check the tree", SWITCH(AT(no_refresh))},
{0, "unsaved", NULL, NULL, "read the buffers of an editor from the standard input", SWITCH(AT(unsaved))},

HEADING("Other"),
{'j', "threads", "COUNT", NULL, "use at most so many threads", FIELD(SETS_NUMBER, AT(threads))},
{0, "stats", NULL, "no-stats", "add statistics", SWITCH(AT(statistics))},
{0, "debug", NULL, NULL, "tell what the index and the watcher answered", SWITCH(AT(debugs))},
{0, "no-messages", NULL, "messages", "hide errors about files", SWITCH(OWN(no_messages))},
{0, "no-config", NULL, NULL, "as rg, do not read RIPGREP_CONFIG_PATH", SWITCH(OWN(no_config))},
{0, "generate", "complete-bash|complete-zsh|complete-fish", NULL, "print completions for a shell", CALL(read_generate)},
{'h', "help", NULL, NULL, "print this", CHOICE(AT(task), HELPING, 0)},
{'V', "version", NULL, NULL, "print the version", CHOICE(AT(task), TELLING_VERSION, 0)},

/* Other names of flags above, and flags that have little or no effect. The help leaves them out. */
{0, "passthrough", NULL, NULL, NULL, CALL(read_passthru)},
{0, "maxdepth", "DEPTH", NULL, NULL, CALL(read_depth)},
{0, "sort-files", NULL, "no-sort-files", NULL, CALL(read_sort_files)},
{0, "mmap", NULL, "no-mmap", NULL, CHOICE(AT(maps), ON, OFF)},
{0, "block-buffered", NULL, "no-block-buffered", NULL, NOTHING},
{0, "auto-hybrid-regex", NULL, "no-auto-hybrid-regex", NULL, NOTHING},
{0, "no-ignore-messages", NULL, "ignore-messages", NULL, NOTHING},
{0, "no-pcre2-unicode", NULL, "pcre2-unicode", NULL, SWITCH(AT(bytewise))},
{0, "no-pre", NULL, NULL, NULL, NOTHING},
{0, "dfa-size-limit", "SIZE", NULL, NULL, NOTHING},
{0, "regex-size-limit", "SIZE", NULL, NULL, NOTHING},
};
/* clang-format on */

const size_t FLAG_COUNT = LENGTH_OF(FLAGS);

bool flag_apply(const struct flag *flag, bool negated, const char *value, struct reading *reading) {
    void *field = (char *)reading + flag->field;
    const unsigned setting = negated ? flag->off : flag->on;
    /* clang-format off */
    switch (flag->effect) {
    case SETS_BOOL:   *(bool *)field = setting; break;
    case SETS_ENUM:   memcpy(field, &setting, sizeof setting); break;
    case SETS_STRING: *(const char **)field = value; break;
    case ADDS_STRING: strings_add(field, value); break;
    case SETS_NUMBER: return read_number(reading, value, field);
    case CALLS:       return flag->call(reading, negated ? NULL : value);
    case IGNORED:     break;
    }
    /* clang-format on */
    return true;
}
