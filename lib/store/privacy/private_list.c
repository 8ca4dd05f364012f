#include "store/privacy/private_list.h"

#include "buffer/unicode/utf8.h"
#include "store/privacy/glob.h"

void private_list_read(struct private_list *list, const char *path) {
    const ptrdiff_t got = *path ? system_read_file(path, list->bytes, sizeof list->bytes) : 0;
    list->length = got > 0 ? (size_t)got : 0;
    list->is_bad = got < 0 || list->length > DYNSA_PRIVATE_LIST_LIMIT ||
                   memchr(list->bytes, '\0', list->length) ||
                   utf8_valid_prefix((const uint8_t *)list->bytes, list->length) < list->length;
}

static bool is_list_blank(char byte) {
    return byte == ' ' || byte == '\t';
}

/* Takes the next line, without blanks at its ends. */
static struct path_part take_list_line(struct path_part *rest) {
    struct path_part line = {rest->from, rest->from};
    while (line.to < rest->to && *line.to != '\n' && *line.to != '\r')
        line.to++;
    rest->from = line.to + (line.to < rest->to);
    while (line.from < line.to && is_list_blank(*line.from))
        line.from++;
    while (line.from < line.to && is_list_blank(line.to[-1]))
        line.to--;
    return line;
}

static bool list_glob_matches(struct path_part glob, const char *path,
                              const struct spelled_path *home) {
    if (glob.from == glob.to || (*glob.from == '/' && *path != '/'))
        return false;
    if (*glob.from != '~' || (glob.to - glob.from > 1 && path_fold(glob.from[1]) != '/'))
        return glob_matches_path(glob, path_part_of(path), *glob.from == '/');
    const char *rest = spelled_path_below(path, home);
    glob.from++;
    return rest && glob_matches_path(glob, path_part_of(rest), true);
}

enum list_verdict private_list_judge(const struct private_list *list,
                                     const struct spelled_path *path,
                                     const struct spelled_path *home) {
    static const char BYTE_ORDER_MARK[3] = "\xEF\xBB\xBF";
    enum list_verdict verdict = NOT_ON_LIST;
    struct path_part rest = {list->bytes, list->bytes + list->length};
    if (list->length >= sizeof BYTE_ORDER_MARK &&
        memcmp(rest.from, BYTE_ORDER_MARK, sizeof BYTE_ORDER_MARK) == 0)
        rest.from += sizeof BYTE_ORDER_MARK;
    while (rest.from < rest.to) {
        struct path_part glob = take_list_line(&rest);
        if (glob.from == glob.to || *glob.from == '#')
            continue;
        const bool is_exception = *glob.from == '!';
        glob.from += is_exception;
        for (size_t i = is_exception ? REAL_PATH : AS_GIVEN; i < PATH_SPELLINGS; i++)
            if (list_glob_matches(glob, path->as[i], home))
                verdict = is_exception ? LISTED_AS_EXCEPTION : LISTED_AS_PRIVATE;
    }
    return verdict;
}
