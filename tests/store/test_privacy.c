/* The rule for private files, on a real file system. The test's folder is the home folder. */
#include "folder.h"

#include "store/privacy/glob.h"

#include <fnmatch.h>
#include <sys/stat.h>
#include <unistd.h>

/* Split, so that this file is not private itself. */
#define HEADER(kind)              \
    "-----BEGIN " kind "PRIVATE " \
    "KEY-----"
#define BASE64 "AAAABBBBCCCCDDDDEEEEFFFFGGGGHHHH+/12"

static char home[PATH_BYTES];

static int enter_home(void **state) {
    static const char *const UNSET[] = {"XDG_CONFIG_HOME", "XDG_RUNTIME_DIR", "APPDATA",
                                        "DYNSA_NO_HISTORY"};
    for (size_t i = 0; i < COUNT_OF(UNSET); i++)
        unsetenv(UNSET[i]);
    umask(022);
    return folder_enter(state) || chmod(".", 0755) || !getcwd(home, sizeof home) ||
           setenv("HOME", home, 1) || setenv("TMP", home, 1);
}

static int leave_home(void **state) {
    return system("rm -rf ./* ./.[!.]*") || folder_leave(state); /* NOLINT(cert-env33-c) */
}

#define AT_HOME(test) cmocka_unit_test_setup_teardown(test, enter_home, leave_home)

static dynsa_private_reason reason_with(const char *path, const dynsa_text *text) {
    dynsa_privacy *privacy = NULL;
    dynsa_private_reason reason = DYNSA_NOT_PRIVATE;
    assert_ok(dynsa_privacy_new(NULL, &privacy));
    assert_ok(dynsa_privacy_check(privacy, path, text, &reason));
    dynsa_privacy_free(privacy);
    return reason;
}

#define assert_reason(path, reason) assert_int_equal(reason_with(path, NULL), reason)

static void make_file(const char *path, mode_t mode) {
    write_file(path, BYTES("x"));
    assert_int_equal(chmod(path, mode), 0);
}

TEST(a_mode_counts_if_only_the_owner_reads_or_the_umask_allows_more) {
    static const struct {
        mode_t mode, mask;
        bool is_private;
    } CASES[] = {{0644, 022, false}, {0600, 022, true},  {0600, 077, true},
                 {0400, 077, true},  {0700, 0, true},    {0640, 022, true},
                 {0640, 027, false}, {0660, 007, false}, {0604, 077, false}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        make_file("file", CASES[i].mode);
        umask(CASES[i].mask);
        assert_reason("file", CASES[i].is_private ? DYNSA_PRIVATE_MODE : DYNSA_NOT_PRIVATE);
        assert_int_equal(umask(022), CASES[i].mask);
        assert_int_equal(unlink("file"), 0);
    }
    assert_reason("absent", DYNSA_NOT_PRIVATE);
}

TEST(folders_in_memory_count_by_any_way_into_them) {
    assert_int_equal(mkdir("run", 0755) | mkdir("running", 0755), 0);
    make_file("run/open", 0644);
    make_file("plain", 0644);
    assert_int_equal(
        symlink("run/open", "link") | symlink("../plain", "run/out") | symlink("run", "alias"), 0);
    assert_int_equal(setenv("XDG_RUNTIME_DIR", "alias/", 1), 0);
    static const char *const INSIDE[] = {
        "run/open", "run/new",    "run/gone/deep/new",  "link",
        "run/out",  "alias/open", "running/../run/new", "/dev/shm/absent/key"};
    for (size_t i = 0; i < COUNT_OF(INSIDE); i++)
        assert_reason(INSIDE[i], DYNSA_PRIVATE_IN_MEMORY);
    assert_reason("plain", DYNSA_NOT_PRIVATE);
    assert_reason("running/file", DYNSA_NOT_PRIVATE);
}

TEST(only_the_own_folder_of_a_temporary_file_counts_as_closed) {
    assert_int_equal(
        mkdir("closed", 0700) | mkdir("closed/open", 0755) | symlink("closed/file", "link"), 0);
    make_file("closed/file", 0644);
    assert_reason("closed/file", DYNSA_PRIVATE_TEMPORARY);
    assert_reason("closed/new", DYNSA_PRIVATE_TEMPORARY);
    assert_reason("link", DYNSA_PRIVATE_TEMPORARY);
    assert_reason("closed/open/file", DYNSA_NOT_PRIVATE);
    assert_reason("/root/absent", DYNSA_NOT_PRIVATE); /* closed, but not temporary */
}

TEST(the_folders_for_credentials_count_in_the_home_folder_alone) {
    static const char *const PATHS[] = {
        ".ssh/config",         ".gnupg/a/b",        ".aws/credentials",    ".kube/config",
        ".docker/config.json", ".password-store/x", "dotfiles/credentials"};
    assert_int_equal(mkdir("dotfiles", 0755) | symlink("dotfiles", ".aws"), 0);
    for (size_t i = 0; i < COUNT_OF(PATHS); i++)
        assert_reason(PATHS[i], DYNSA_PRIVATE_CREDENTIALS);
    assert_reason("project/.docker/Dockerfile", DYNSA_NOT_PRIVATE);
    assert_reason(".sshrc", DYNSA_NOT_PRIVATE);
}

TEST(usual_names_count_and_their_lookalikes_do_not) {
    static const char *const SECRET[] = {
        ".env",   "a/.env.local", "x.pem",      "server.KEY",       "x.gpg",
        "x.age",  "id_rsa",       "id_ed25519", "id_ecdsa_sk",      ".netrc",
        ".npmrc", ".pypirc",      ".pgpass",    ".git-credentials", "link"};
    static const char *const PLAIN[] = {
        ".envrc", "env", "key", "x.keys", "id_rsa.pub", "page", ".env/bin/activate", "id_card"};
    make_file("x.pem", 0644);
    assert_int_equal(symlink("x.pem", "link"), 0);
    for (size_t i = 0; i < COUNT_OF(SECRET); i++)
        assert_reason(SECRET[i], DYNSA_PRIVATE_NAME);
    for (size_t i = 0; i < COUNT_OF(PLAIN); i++)
        assert_reason(PLAIN[i], DYNSA_NOT_PRIVATE);
}

static bool has_key(const char *contents) {
    dynsa_text *text = text_of(contents);
    const dynsa_private_reason reason = reason_with("file", text);
    dynsa_text_free(text);
    return reason == DYNSA_PRIVATE_KEY;
}

TEST(a_private_key_counts_however_it_is_embedded) {
    assert_true(has_key(HEADER("")));
    assert_true(has_key("notes\r\n" HEADER("OPENSSH ") "\r\n"));
    assert_true(has_key("\xEF\xBB\xBF" HEADER("RSA ")));
    assert_true(has_key("key: |\n    " HEADER("EC ") "\n"));
    assert_true(has_key("-----BEGIN PGP PRIVATE "
                        "KEY BLOCK-----\n"));
    assert_true(has_key("{\"private_key\": \"" HEADER("") "\\n" BASE64 "\"}"));
    assert_true(has_key("key = \"" HEADER("") "\\n\" +\n  \"" BASE64));
    assert_false(has_key("if (line == \"" HEADER("") "\") return;"));
    assert_false(has_key("-----BEGIN PUBLIC KEY-----\n" BASE64));
    assert_false(has_key("PRIVATE KEY\n-----END PRIVATE KEY-----\n"));
}

TEST(a_key_counts_after_many_mentions_and_after_it_was_deleted) {
    const struct bytes mentions = repeated("a PRIVATE KEY\n", 1000);
    dynsa_text *text = indexed_text(mentions.data, mentions.length);
    assert_int_equal(reason_with("file", text), DYNSA_NOT_PRIVATE);
    edit_and_commit(text, mentions.length, 0, HEADER("") "\n" BASE64);
    assert_int_equal(reason_with("file", text), DYNSA_PRIVATE_KEY);
    edit_and_commit(text, 0, dynsa_text_length(text), "");
    assert_int_equal(reason_with("file", text), DYNSA_PRIVATE_KEY);
    assert_ok(dynsa_text_forget(text));
    assert_int_equal(reason_with("file", text), DYNSA_NOT_PRIVATE);
    dynsa_text_free(text);
    free(mentions.data);
}

static void write_list(const char *bytes, size_t length) {
    (void)mkdir(".config", 0755);
    (void)mkdir(".config/dynsa", 0755);
    write_file(".config/dynsa/private", bytes, length);
}

TEST(the_users_list_adds_files_however_it_was_saved) {
    static const char *const LISTS[] = {
        "*.diary\n~/work/**/tokens\nvault/\n# *.c\n/srv/[a-c]?\n",
        "\xEF\xBB\xBF*.diary \r\n\r\n\t~/work/**/tokens\r\nvault\r\n/srv/[a-c]?",
        "*.DIARY\r~\\work\\**\\tokens\rvault\\\r/srv/[a-c]?\r"};
    static const char *const LISTED[] = {"a/my.diary", "work/tokens", "work/a/b/tokens",
                                         "x/vault/y/z", "/srv/b\u00E9"};
    static const char *const PLAIN[] = {"diary", "old/work/tokens", "vaults/x",
                                        "a.c",   "/srv/d1",         "srv/b1"};
    for (size_t list = 0; list < COUNT_OF(LISTS); list++) {
        write_list(LISTS[list], strlen(LISTS[list]));
        for (size_t i = 0; i < COUNT_OF(LISTED); i++)
            assert_reason(LISTED[i], DYNSA_PRIVATE_LISTED);
        for (size_t i = 0; i < COUNT_OF(PLAIN); i++)
            assert_reason(PLAIN[i], DYNSA_NOT_PRIVATE);
    }
}

TEST(an_exception_overrules_the_rule_but_not_through_a_link) {
    dynsa_text *text = text_of(HEADER(""));
    write_list(BYTES("!~/open\n~/open/but\n!\n"));
    assert_int_equal(mkdir("open", 0700) | symlink("../owned", "open/link"), 0);
    make_file("open/test.key", 0600);
    make_file("owned", 0600);
    assert_int_equal(reason_with("open/test.key", text), DYNSA_NOT_PRIVATE);
    assert_reason("open/but", DYNSA_PRIVATE_LISTED);
    assert_reason("open/link", DYNSA_PRIVATE_MODE);
    assert_reason("open/../owned", DYNSA_PRIVATE_MODE);
    dynsa_text_free(text);
}

TEST(a_list_that_cannot_be_read_makes_every_file_private) {
    const struct bytes lines = repeated("x\n", DYNSA_PRIVATE_LIST_LIMIT / 2 + 1);
    write_list((const char *)lines.data, DYNSA_PRIVATE_LIST_LIMIT);
    assert_reason("file", DYNSA_NOT_PRIVATE);
    write_list((const char *)lines.data, lines.length);
    assert_reason("file", DYNSA_PRIVATE_BAD_LIST);
    write_list(BYTES("\xFF\xFE*\0.\0x\0"));
    assert_reason("file", DYNSA_PRIVATE_BAD_LIST);
    write_list(BYTES("caf\xE9\n"));
    assert_reason("file", DYNSA_PRIVATE_BAD_LIST);
    assert_int_equal(unlink(".config/dynsa/private") | mkdir(".config/dynsa/private", 0755), 0);
    assert_reason("file", DYNSA_PRIVATE_BAD_LIST);
    assert_int_equal(setenv("XDG_CONFIG_HOME", "/absent", 1), 0);
    assert_reason("file", DYNSA_NOT_PRIVATE);
    free(lines.data);
}

TEST(no_file_and_bad_arguments_have_their_answers) {
    const struct bytes path = repeated("long/", 1000);
    dynsa_privacy *privacy = NULL;
    dynsa_private_reason reason = DYNSA_NOT_PRIVATE;
    assert_reason(NULL, DYNSA_PRIVATE_NO_FILE);
    assert_reason("", DYNSA_PRIVATE_NO_FILE);
    assert_int_equal(dynsa_privacy_new(NULL, NULL), DYNSA_ERROR_ARGUMENT);
    assert_int_equal(dynsa_privacy_check(NULL, "a", NULL, &reason), DYNSA_ERROR_ARGUMENT);
    assert_ok(dynsa_privacy_new(NULL, &privacy));
    path.data[path.length - 1] = '\0';
    assert_int_equal(dynsa_privacy_check(privacy, (char *)path.data, NULL, &reason),
                     DYNSA_ERROR_LIMIT);
    for (int a = DYNSA_NOT_PRIVATE; a <= DYNSA_PRIVATE_KEY + 1; a++)
        for (int b = DYNSA_NOT_PRIVATE; b < a; b++)
            assert_string_not_equal(dynsa_private_reason_text((dynsa_private_reason)a),
                                    dynsa_private_reason_text((dynsa_private_reason)b));
    dynsa_privacy_free(privacy);
    dynsa_privacy_free(NULL);
    free(path.data);
}

TEST(history_is_turned_off_by_anything_but_0_or_nothing) {
    static const char *const VALUES[] = {"", "0", "1", "yes"};
    assert_false(dynsa_history_is_turned_off());
    for (size_t i = 0; i < COUNT_OF(VALUES); i++) {
        assert_int_equal(setenv("DYNSA_NO_HISTORY", VALUES[i], 1), 0);
        assert_int_equal(dynsa_history_is_turned_off(), i >= 2);
    }
}

static void join_random(char out[64], const char *const *parts, size_t count, uint64_t *state) {
    size_t length = 0;
    *out = '\0';
    for (size_t left = random_below(state, 7); left; left--)
        length +=
            (size_t)snprintf(out + length, 64 - length, "%s", parts[random_below(state, count)]);
}

TEST(globs_match_names_as_fnmatch_does) {
    static const char *const PARTS[] = {"a", "b", "c", "*", "?", "[ab]", "[!a]", "[b-c]"};
    uint64_t state = suite_seed();
    size_t matched = 0;
    for (size_t i = 0; i < 50000; i++) {
        char glob[64];
        char name[64];
        join_random(glob, PARTS, COUNT_OF(PARTS), &state);
        join_random(name, PARTS, 3, &state);
        const bool matches = glob_matches_name(path_part_of(glob), path_part_of(name));
        if (matches != (fnmatch(glob, name, 0) == 0))
            fail_msg("%s against %s", glob, name);
        matched += matches;
    }
    assert_true(matched > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        AT_HOME(a_mode_counts_if_only_the_owner_reads_or_the_umask_allows_more),
        AT_HOME(folders_in_memory_count_by_any_way_into_them),
        AT_HOME(only_the_own_folder_of_a_temporary_file_counts_as_closed),
        AT_HOME(the_folders_for_credentials_count_in_the_home_folder_alone),
        AT_HOME(usual_names_count_and_their_lookalikes_do_not),
        AT_HOME(a_private_key_counts_however_it_is_embedded),
        AT_HOME(a_key_counts_after_many_mentions_and_after_it_was_deleted),
        AT_HOME(the_users_list_adds_files_however_it_was_saved),
        AT_HOME(an_exception_overrules_the_rule_but_not_through_a_link),
        AT_HOME(a_list_that_cannot_be_read_makes_every_file_private),
        AT_HOME(no_file_and_bad_arguments_have_their_answers),
        AT_HOME(history_is_turned_off_by_anything_but_0_or_nothing),
        AT_HOME(globs_match_names_as_fnmatch_does),
    };
    return RUN_TESTS(tests);
}
