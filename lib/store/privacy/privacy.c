/* The rule for private files, as docs/privacy.md states it. */
#include "base/memory.h"
#include "base/options.h"
#include "store/privacy/glob.h"
#include "store/privacy/pem.h"
#include "store/privacy/private_list.h"

/* A folder that is named by a variable of the environment, or by its path. */
struct known_folder {
    const char *variable, *path;
};

static const struct known_folder MEMORY_FOLDERS[] = {{NULL, "/dev/shm"}, {"XDG_RUNTIME_DIR", NULL}};

static const struct known_folder TEMPORARY_FOLDERS[] = {
    {NULL, "/tmp"}, {NULL, "/var/tmp"}, {"TMPDIR", NULL}, {"TMP", NULL}, {"TEMP", NULL}};

/* These lie in the home folder. */
static const char *const CREDENTIAL_FOLDERS[] = {".ssh",  ".gnupg",  ".aws",
                                                 ".kube", ".docker", ".password-store"};

static const char *const SECRET_NAMES[] = {
    ".env",   ".env.*", "*.pem",    "*.key",      "*.gpg",           "*.age",
    "id_rsa", "id_dsa", "id_ecdsa", "id_ed25519", "id_*_sk",         ".netrc",
    "_netrc", ".npmrc", ".pypirc",  ".pgpass",    ".git-credentials"};

/* Bits of a mode. */
enum { GROUP_READS = 040, OTHERS_READ = 04, OTHERS_ENTER = 01 };

struct dynsa_privacy {
    struct memory memory;
    unsigned umask;
    struct spelled_path home;
    struct spelled_path in_memory[COUNT_OF(MEMORY_FOLDERS)];
    struct spelled_path temporary[COUNT_OF(TEMPORARY_FOLDERS)];
    struct spelled_path credentials[COUNT_OF(CREDENTIAL_FOLDERS)];
    struct private_list list;
};

const char *dynsa_private_reason_text(dynsa_private_reason reason) {
    /* clang-format off */
    switch (reason) {
    case DYNSA_NOT_PRIVATE:         return "it is not private";
    case DYNSA_PRIVATE_NO_FILE:     return "it has no file";
    case DYNSA_PRIVATE_BAD_LIST:    return "your list of private files cannot be read as UTF-8 of up to 64 KB";
    case DYNSA_PRIVATE_LISTED:      return "it is on your list of private files";
    case DYNSA_PRIVATE_IN_MEMORY:   return "its folder is kept in memory";
    case DYNSA_PRIVATE_CREDENTIALS: return "its folder is for credentials";
    case DYNSA_PRIVATE_NAME:        return "its name is usual for secrets";
    case DYNSA_PRIVATE_MODE:        return "others may not read it";
    case DYNSA_PRIVATE_TEMPORARY:   return "its temporary folder is closed";
    case DYNSA_PRIVATE_KEY:         return "it has or had a private key";
    default:                        return "of an unknown reason";
    }
    /* clang-format on */
}

bool dynsa_history_is_turned_off(void) {
    char value[PATH_BYTES];
    return system_environment("DYNSA_NO_HISTORY", value) && strcmp(value, "0") != 0;
}

/* A folder whose name is too long holds no file that can be checked, so that is no error. */
static void spell_known_folders(struct spelled_path *out, const struct known_folder *folders,
                                size_t count) {
    for (size_t i = 0; i < count; i++) {
        char value[PATH_BYTES];
        const char *path = folders[i].path;
        if (!path)
            path = system_environment(folders[i].variable, value) ? value : "";
        (void)spelled_path_make(&out[i], path, "");
    }
}

void privacy_read_users_list(dynsa_privacy *privacy) {
    char folder[PATH_BYTES];
    struct spelled_path path;
    const bool is_named =
        system_environment("XDG_CONFIG_HOME", folder) || system_environment("APPDATA", folder);
    const bool fits =
        is_named ? spelled_path_make(&path, folder, "dynsa/private")
                 : spelled_path_make(&path, privacy->home.as[AS_GIVEN], ".config/dynsa/private");
    private_list_read(&privacy->list, fits ? path.as[AS_GIVEN] : "");
}

dynsa_status dynsa_privacy_new(const dynsa_options *options, dynsa_privacy **out) {
    dynsa_options settings;
    if (!out || !options_read(options, &settings))
        return DYNSA_ERROR_ARGUMENT;
    struct memory memory = memory_open(settings.allocator);
    dynsa_privacy *privacy = memory_alloc(&memory, 1, sizeof *privacy);
    if (!privacy)
        return DYNSA_ERROR_MEMORY;
    privacy->memory = memory;
    privacy->umask = system_umask();
    char home[PATH_BYTES];
    if (!system_environment("HOME", home) && !system_environment("USERPROFILE", home))
        *home = '\0';
    (void)spelled_path_make(&privacy->home, home, "");
    for (size_t i = 0; i < COUNT_OF(CREDENTIAL_FOLDERS); i++)
        (void)spelled_path_make(&privacy->credentials[i], home, CREDENTIAL_FOLDERS[i]);
    spell_known_folders(privacy->in_memory, MEMORY_FOLDERS, COUNT_OF(MEMORY_FOLDERS));
    spell_known_folders(privacy->temporary, TEMPORARY_FOLDERS, COUNT_OF(TEMPORARY_FOLDERS));
    privacy_read_users_list(privacy);
    *out = privacy;
    return DYNSA_OK;
}

void dynsa_privacy_free(dynsa_privacy *privacy) {
    if (privacy)
        memory_free(&privacy->memory, privacy, 1, sizeof *privacy);
}

static bool is_under_any(const char *path, const struct spelled_path *folders, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (spelled_path_below(path, &folders[i]))
            return true;
    return false;
}

static bool has_secret_name(const char *path) {
    const struct path_part name = path_part_of(system_name_in(path));
    for (size_t i = 0; i < COUNT_OF(SECRET_NAMES); i++)
        if (glob_matches_name(path_part_of(SECRET_NAMES[i]), name))
            return true;
    return false;
}

static dynsa_private_reason reason_in_spelling(const dynsa_privacy *privacy, const char *path) {
    if (is_under_any(path, privacy->in_memory, COUNT_OF(privacy->in_memory)))
        return DYNSA_PRIVATE_IN_MEMORY;
    if (is_under_any(path, privacy->credentials, COUNT_OF(privacy->credentials)))
        return DYNSA_PRIVATE_CREDENTIALS;
    return has_secret_name(path) ? DYNSA_PRIVATE_NAME : DYNSA_NOT_PRIVATE;
}

static bool has_private_mode(const dynsa_privacy *privacy, const char *path) {
    const int mode = system_mode(path);
    if (mode < 0 || mode & OTHERS_READ)
        return false;
    return !(mode & GROUP_READS) || !(privacy->umask & OTHERS_READ);
}

static bool is_in_closed_temporary(const dynsa_privacy *privacy, const char *path) {
    if (!is_under_any(path, privacy->temporary, COUNT_OF(privacy->temporary)))
        return false;
    char folder[PATH_BYTES];
    const size_t length = (size_t)(system_name_in(path) - path);
    memcpy(folder, path, length);
    folder[length] = '\0';
    const int mode = system_mode(folder);
    return mode >= 0 && (~mode & (OTHERS_READ | OTHERS_ENTER));
}

static dynsa_private_reason reason_in_path(const dynsa_privacy *privacy,
                                           const struct spelled_path *path) {
    dynsa_private_reason first = DYNSA_NOT_PRIVATE;
    for (size_t i = 0; i < PATH_SPELLINGS; i++) {
        if (spelled_path_repeats(path, i))
            continue;
        const dynsa_private_reason reason = reason_in_spelling(privacy, path->as[i]);
        if (reason && (!first || reason < first))
            first = reason;
    }
    if (first)
        return first;
    if (has_private_mode(privacy, path->as[AS_GIVEN]))
        return DYNSA_PRIVATE_MODE;
    if (is_in_closed_temporary(privacy, path->as[IN_REAL_FOLDER]))
        return DYNSA_PRIVATE_TEMPORARY;
    if (!spelled_path_repeats(path, REAL_PATH) &&
        is_in_closed_temporary(privacy, path->as[REAL_PATH]))
        return DYNSA_PRIVATE_TEMPORARY;
    return DYNSA_NOT_PRIVATE;
}

static dynsa_status judge_file(const dynsa_privacy *privacy, const struct spelled_path *path,
                               const dynsa_text *text, dynsa_private_reason *out) {
    const enum list_verdict verdict = private_list_judge(&privacy->list, path, &privacy->home);
    if (verdict != NOT_ON_LIST) {
        *out = verdict == LISTED_AS_PRIVATE ? DYNSA_PRIVATE_LISTED : DYNSA_NOT_PRIVATE;
        return DYNSA_OK;
    }
    const dynsa_private_reason reason = reason_in_path(privacy, path);
    bool has_key = false;
    const dynsa_status status =
        text && !reason ? pem_find_key(text, privacy->memory.allocator, &has_key) : DYNSA_OK;
    if (status == DYNSA_OK)
        *out = has_key ? DYNSA_PRIVATE_KEY : reason;
    return status;
}

dynsa_status dynsa_privacy_check(const dynsa_privacy *privacy, const char *path,
                                 const dynsa_text *text, dynsa_private_reason *out) {
    if (!privacy || !out)
        return DYNSA_ERROR_ARGUMENT;
    if (!path || !*path || privacy->list.is_bad) {
        *out = path && *path ? DYNSA_PRIVATE_BAD_LIST : DYNSA_PRIVATE_NO_FILE;
        return DYNSA_OK;
    }
    struct spelled_path spelled;
    return spelled_path_make(&spelled, path, "") ? judge_file(privacy, &spelled, text, out)
                                                 : DYNSA_ERROR_LIMIT;
}
