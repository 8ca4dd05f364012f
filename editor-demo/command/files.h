/* The stored files that a command names, and their versions. */
#ifndef DYNSA_COMMAND_FILES_H
#define DYNSA_COMMAND_FILES_H

#include "command/command.h"
#include "common/versions.h"

/* A list of paths, which it owns. A zeroed struct is empty. */
struct path_list {
    struct buffer pointers;
    char **at;
    size_t count;
};

bool path_list_add(struct path_list *list, const char *path);
void path_list_sort(struct path_list *list);
void path_list_free(struct path_list *list);

/* Lists, sorted, the files with a history at or under a path. `is_folder` is set unless the path is
 * itself such a file. Free the list even after an error. */
dynsa_status files_under(dynsa_store *store, const char *path, struct path_list *out,
                         bool *is_folder);

/* A file with its history, whose current version is what the file holds now. */
struct open_file {
    dynsa_document *document;
    dynsa_text *text;
    dynsa_document_info info;
};

/* Opens a file with its history. NOT_FOUND if it has none. Close the file even after an error. */
dynsa_status file_open(dynsa_store *store, const char *path, bool is_read_only,
                       struct open_file *out);
void file_close(struct open_file *file);

bool file_was_missing(const struct open_file *file, dynsa_version version);

/* The newest version up to a time, or DYNSA_NO_VERSION. */
dynsa_version file_version_at(const struct open_file *file, int64_t time);

/* Whether an operand is the ID of a passage, and no file's name. */
bool is_passage_id(const char *operand);

/* Opens the file that has lost the passage whose ID is the operand. A failure is reported; close
 * the file even then. */
enum exit_status file_open_for_id(const struct request *request, bool is_read_only,
                                  struct open_file *out, dynsa_past_match *passage);

/* Opens the operand, and chooses its version at --at; without that, the last that a removed file
 * held, or else the present one. A failure is reported; close the file even then. */
enum exit_status file_open_for_version(const struct request *request, bool is_read_only,
                                       struct open_file *out, dynsa_version *version);

#endif
