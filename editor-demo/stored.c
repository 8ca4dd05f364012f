#include "stored.h"

#include "archive/archive.h"
#include "archive/folder.h"
#include "base/characters.h"
#include "base/dates.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static void print_archive(struct stored_archive archive) {
    struct pathname subject;
    struct pathname crash;
    struct note note = {0};
    dynsa_text *text = NULL;
    const bool read = dynsa_text_open(NULL, archive.path, &text) == DYNSA_OK &&
                      note_read(text, NULL, &note) && note_subject(text, &subject);
    dynsa_text_free(text);
    const bool crashed =
        pathname_print(&crash, "%s" CRASH_ENDING, archive.path) && disk_stamp(crash.path).inode;
    const char *name = read ? subject.path : archive.path;
    printf("%s %12" PRIu64 " ", date_of(archive.changed.tv_sec).text, archive.size);
    print_safely(stdout, name, strlen(name));
    puts(crashed || (read && note.kept_count) ? " (unsaved work)"
         : !read                              ? " (unreadable)"
         : !disk_stamp(name).inode            ? " (file is gone)"
                                              : "");
}

int list_archives(void) {
    struct stored_files files;
    struct message problem;
    bool listed = stored_files_list(&files);
    for (size_t at = 0; listed && at < files.count;)
        print_archive(stored_files_next(&files, &at));
    listed = listed && fflush(stdout) == 0 && !ferror(stdout);
    if (!listed) {
        tell(&problem, "cannot list the state folder: %s", strerror(errno));
        complain(&problem);
    }
    stored_files_free(&files);
    return listed ? 0 : 2;
}
