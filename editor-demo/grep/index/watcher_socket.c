#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#include "grep/index/watcher_socket.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

/* How long a search waits for a watcher that is stopped or busy. */
enum { PATIENCE_MILLISECONDS = 60 };

/* Binds or connects a new socket. An address is too short for some paths, so this one names the
 * cache folder by a descriptor. */
static int open_socket(const struct cache *cache, bool listens) {
    struct pathname folder = cache->file;
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    char *name = strrchr(folder.path, '/');
    *name++ = '\0';
    const int parent = open(folder.path, O_PATH | O_DIRECTORY | O_CLOEXEC);
    int own = parent < 0 ? -1 : socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    (void)snprintf(address.sun_path, sizeof address.sun_path,
                   "/proc/self/fd/%d/%.64s" SOCKET_ENDING, parent, name);
    const struct sockaddr *generic = (const void *)&address;
    if (own >= 0 && listens)
        (void)unlink(address.sun_path);
    const bool opened = own >= 0 && (listens ? fchmod(own, S_IRUSR | S_IWUSR) == 0 &&
                                                   bind(own, generic, sizeof address) == 0 &&
                                                   listen(own, SOMAXCONN) == 0
                                             : connect(own, generic, sizeof address) == 0);
    const int error = errno;
    if (own >= 0 && !opened)
        close(own);
    if (parent >= 0)
        close(parent);
    errno = error;
    return opened ? own : -1;
}

int snapshot_listen(const struct cache *cache) {
    return open_socket(cache, true);
}

pid_t snapshot_peer(int connection) {
    struct ucred peer = {0};
    socklen_t size = sizeof peer;
    if (getsockopt(connection, SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0 || peer.uid != geteuid())
        return 0;
    return peer.pid ? peer.pid : -1; /* a process of another namespace has no number here */
}

/* A message of one byte, which carries a descriptor. */
struct file_message {
    char byte;
    struct iovec part;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
    struct msghdr message;
};

static void file_message_init(struct file_message *passed) {
    *passed = (struct file_message){.part = {&passed->byte, 1}};
    passed->message = (struct msghdr){.msg_iov = &passed->part,
                                      .msg_iovlen = 1,
                                      .msg_control = passed->control,
                                      .msg_controllen = sizeof passed->control};
}

void snapshot_send(int connection, int file) {
    struct file_message passed;
    file_message_init(&passed);
    struct cmsghdr *header = (void *)passed.control;
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    header->cmsg_len = CMSG_LEN(sizeof file);
    memcpy(CMSG_DATA(header), &file, sizeof file);
    (void)sendmsg(connection, &passed.message, MSG_DONTWAIT | MSG_NOSIGNAL);
}

/* Waits briefly for the watcher to send a descriptor, and returns that; or -1. */
static int receive(int connection) {
    struct file_message passed;
    int file = -1;
    file_message_init(&passed);
    if (!snapshot_peer(connection) ||
        poll(&(struct pollfd){connection, POLLIN, 0}, 1, PATIENCE_MILLISECONDS) != 1 ||
        recvmsg(connection, &passed.message, MSG_CMSG_CLOEXEC) != 1)
        return -1;
    struct cmsghdr *header = CMSG_FIRSTHDR(&passed.message);
    if (header && header->cmsg_type == SCM_RIGHTS && header->cmsg_len == CMSG_LEN(sizeof file))
        memcpy(&file, CMSG_DATA(header), sizeof file);
    return file;
}

uint64_t snapshot_mount_namespace(void) {
    struct stat status;
    return stat("/proc/self/ns/mnt", &status) == 0 ? status.st_ino : 0;
}

/* The watched folder may have been moved away, or one above it. */
static bool is_usable(const struct snapshot *snapshot, const struct cache *cache) {
    const struct snapshot_header *header = snapshot_header(snapshot);
    struct stat root;
    return header && header->mount_namespace &&
           header->mount_namespace == snapshot_mount_namespace() &&
           stat(cache->root.path, &root) == 0 && root.st_dev == header->device &&
           root.st_ino == header->inode;
}

bool snapshot_fetch(struct snapshot *snapshot, const struct cache *cache) {
    const int connection = open_socket(cache, false);
    const int file = connection < 0 ? -1 : receive(connection);
    struct stat status;
    void *map =
        file >= 0 && fstat(file, &status) == 0
            ? mmap(NULL, (size_t)status.st_size, PROT_READ, MAP_PRIVATE | MAP_POPULATE, file, 0)
            : MAP_FAILED;
    if (file >= 0)
        close(file);
    if (connection >= 0)
        close(connection);
    *snapshot = map == MAP_FAILED
                    ? (struct snapshot){0}
                    : (struct snapshot){.bytes = map, .length = (size_t)status.st_size};
    if (snapshot->bytes && !is_usable(snapshot, cache))
        snapshot_unmap(snapshot);
    return snapshot->bytes;
}

void snapshot_unmap(struct snapshot *snapshot) {
    if (snapshot->bytes)
        (void)munmap(snapshot->bytes, snapshot->length);
    *snapshot = (struct snapshot){0};
}
