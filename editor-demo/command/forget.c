/* dynsa forget. */
#include "command/files.h"
#include "command/output.h"
#include "common/passages.h"

struct choice {
    const dynsa_query *query; /* null to choose the private files */
    struct path_list paths;
    dynsa_status status;
    size_t unread;
};

/* Each occurrence in any version is in the text, or was lost on the way there. */
static bool choose_file(void *context, const dynsa_stored_file *file) {
    struct choice *choice = context;
    size_t count = file->private_reason != DYNSA_NOT_PRIVATE;
    choice->unread += !file->text;
    if (!file->text)
        return true;
    if (choice->query)
        choice->status = dynsa_text_count(file->text, choice->query, 0, DYNSA_END, &count);
    if (choice->query && choice->status == DYNSA_OK && !count)
        choice->status = dynsa_text_count_history(file->text, choice->query, &count);
    if (choice->status == DYNSA_OK && count && !path_list_add(&choice->paths, file->path))
        choice->status = DYNSA_ERROR_MEMORY;
    return choice->status == DYNSA_OK;
}

static enum exit_status erase(dynsa_store *store, const char *path, bool must_exist) {
    const dynsa_status status = dynsa_store_erase(store, path);
    if (status != DYNSA_OK && (status != DYNSA_NOT_FOUND || must_exist))
        return fail_for_path(path, status);
    (void)fputs("erased the history of ", stdout);
    output_string(OF_PATH, path);
    putchar('\n');
    return SUCCEEDED;
}

static enum exit_status erase_chosen(dynsa_store *store, const dynsa_query *query) {
    struct choice choice = {.query = query};
    dynsa_status status = dynsa_store_list(store, NULL, choose_file, &choice);
    status = status > DYNSA_NOT_FOUND ? status : choice.status;
    enum exit_status result =
        status == DYNSA_OK ? SUCCEEDED : fail("cannot read the store: %s", status_words(status));
    path_list_sort(&choice.paths);
    for (size_t i = 0; i < choice.paths.count; i++)
        if (erase(store, choice.paths.at[i], false) != SUCCEEDED)
            result = FAILED;
    if (!choice.paths.count && result == SUCCEEDED)
        puts("no history is of that kind");
    if (choice.unread)
        result = fail("%zu damaged histories could not be checked; \"dynsa status\" names them",
                      choice.unread);
    path_list_free(&choice.paths);
    return result;
}

static bool stop_listing(void *context, const dynsa_stored_file *file) {
    (void)context, (void)file;
    return false;
}

/* If any of several paths has no history, nothing is erased. A single path is erased without that
 * check, since a host may have it open and not have stored it yet. */
static enum exit_status erase_paths(const struct request *request) {
    enum exit_status result = SUCCEEDED;
    for (size_t i = 0; request->operand_count > 1 && i < request->operand_count; i++)
        if (dynsa_store_list(request->store, request->operands[i], stop_listing, NULL) ==
            DYNSA_NOT_FOUND)
            return fail_for_path(request->operands[i], DYNSA_NOT_FOUND);
    for (size_t i = 0; i < request->operand_count; i++)
        if (erase(request->store, request->operands[i], request->operand_count == 1) != SUCCEEDED)
            result = FAILED;
    return result;
}

enum exit_status command_forget(const struct request *request) {
    if ((request->operand_count > 0) + (request->matching != NULL) + request->forgets_private +
            request->forgets_all !=
        1)
        return fail("forget takes paths, or one of --matching WORD, --private and --all");
    if (request->operand_count)
        return erase_paths(request);
    if (request->forgets_all) {
        const dynsa_status status = dynsa_store_erase(request->store, NULL);
        if (status != DYNSA_OK)
            return fail("cannot erase: %s", status_words(status));
        puts("erased all histories");
        return SUCCEEDED;
    }
    dynsa_query *query = NULL;
    if (request->matching && !*request->matching)
        return fail("--matching needs a word");
    if (request->matching && !word_query(request->matching, request->is_regex, 0, &query))
        return FAILED;
    const enum exit_status result = erase_chosen(request->store, query);
    dynsa_query_free(query);
    return result;
}
