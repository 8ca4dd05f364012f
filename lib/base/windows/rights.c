/* Files and folders that only their owner may use, by access control lists. */
#include "base/windows/files.h"

#if defined(_WIN32) && !defined(DYNSA_WITHOUT_FILES)
union token_user {
    TOKEN_USER token;
    uint8_t room[sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE];
};

static bool get_own_user(union token_user *out) {
    HANDLE token = NULL;
    DWORD size = 0;
    if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &token))
        return windows_fail();
    const bool known =
        GetTokenInformation(token, TokenUser, out, sizeof *out, &size) || windows_fail();
    (void)CloseHandle(token);
    return known;
}

/* A list of rights that names the user alone, and inherits nothing from a folder. */
struct private_rights {
    union token_user user;
    union {
        ACL list;
        DWORD room[(sizeof(ACL) + sizeof(ACCESS_ALLOWED_ACE) + SECURITY_MAX_SID_SIZE) /
                   sizeof(DWORD)];
    } rights;
    SECURITY_DESCRIPTOR descriptor;
    SECURITY_ATTRIBUTES attributes;
};

static bool make_private_rights(struct private_rights *out, DWORD access) {
    SECURITY_DESCRIPTOR *descriptor = &out->descriptor;
    *out = (struct private_rights){.attributes = {sizeof out->attributes, descriptor, FALSE}};
    if (!get_own_user(&out->user))
        return false;
    return (InitializeAcl(&out->rights.list, sizeof out->rights, ACL_REVISION) &&
            AddAccessAllowedAce(&out->rights.list, ACL_REVISION, access,
                                out->user.token.User.Sid) &&
            InitializeSecurityDescriptor(descriptor, SECURITY_DESCRIPTOR_REVISION) &&
            SetSecurityDescriptorOwner(descriptor, out->user.token.User.Sid, FALSE) &&
            SetSecurityDescriptorDacl(descriptor, TRUE, &out->rights.list, FALSE) &&
            SetSecurityDescriptorControl(descriptor, SE_DACL_PROTECTED, SE_DACL_PROTECTED)) ||
           windows_fail();
}

system_file windows_create_private(const struct wide_path *path) {
    struct private_rights rights;
    if (!make_private_rights(&rights, FILE_ALL_ACCESS & ~FILE_EXECUTE))
        return NO_FILE;
    HANDLE handle = CreateFileW(path->text, GENERIC_READ | GENERIC_WRITE | DELETE, SHARE_ALL,
                                &rights.attributes, CREATE_NEW, FILE_ATTRIBUTE_NORMAL, NULL);
    if (handle == INVALID_HANDLE_VALUE)
        (void)windows_fail();
    return (system_file)handle;
}

bool system_make_folder(const char *path) {
    struct wide_path wide;
    struct private_rights rights;
    return windows_widen_path(path, &wide) && make_private_rights(&rights, FILE_ALL_ACCESS) &&
           (CreateDirectoryW(wide.text, &rights.attributes) || windows_fail());
}

/* The system itself may have rights too, as root has on POSIX. */
bool system_is_private(system_file file) {
    BY_HANDLE_FILE_INFORMATION about;
    union token_user user = {0};
    DWORD descriptor[256];
    DWORD size = 0;
    BOOL present = FALSE;
    BOOL defaulted = FALSE;
    ACL *rights = NULL;
    if (!GetFileInformationByHandle(handle_of(file), &about) || about.nNumberOfLinks != 1 ||
        !get_own_user(&user) ||
        !GetKernelObjectSecurity(handle_of(file), DACL_SECURITY_INFORMATION, descriptor,
                                 sizeof descriptor, &size) ||
        !GetSecurityDescriptorDacl(descriptor, &present, &rights, &defaulted) || !present ||
        !rights)
        return false;
    for (DWORD i = 0; i < rights->AceCount; i++) {
        void *found = NULL;
        ACCESS_ALLOWED_ACE *entry = GetAce(rights, i, &found) ? found : NULL;
        if (!entry || entry->Header.AceType != ACCESS_ALLOWED_ACE_TYPE ||
            !(EqualSid(&entry->SidStart, user.token.User.Sid) ||
              IsWellKnownSid(&entry->SidStart, WinLocalSystemSid)))
            return false;
    }
    return true;
}
#endif
