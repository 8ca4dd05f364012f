#include "grep/index/place.h"

#include "grep/errors.h"
#include "tree/names.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int place_open(struct place *place, const char *path, const struct cache *cache) {
    *place = (struct place){.path = path, .folder = -1};
    if (!realpath(path ? path : ".", place->real.path) ||
        (place->folder = open(place->real.path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        return errno;
    if (cache)
        place->cache = *cache;
    place->has_index = cache || cache_find(&place->cache, place->real.path);
    if (place->has_index)
        (void)snapshot_fetch(&place->watched, &place->cache);
    buffer_print(&place->shown, "%s%s", path ? path : "",
                 path && path[strlen(path) - 1] != '/' ? "/" : "");
    const char *below = place->has_index ? place->real.path + strlen(place->cache.root.path) : "";
    names_add_key(&place->prefix, below + (*below == '/'));
    names_add_key(&place->prefix, *below ? "/" : "");
    place->has_many_files =
        !cache && place->has_index && !*below && place->cache.status.st_size > 20 << 20;
    return place->shown.failed || place->prefix.failed ? ENOMEM : 0;
}

void place_close(struct place *place) {
    if (place->folder >= 0)
        close(place->folder);
    buffer_free(&place->shown);
    buffer_free(&place->prefix);
    snapshot_unmap(&place->watched);
    free(place->saved.bytes);
    cache_close(&place->cache);
}

struct walk place_walk(struct place *place, const struct choice *choice) {
    return (struct walk){.choice = choice,
                         .real = place->real.path,
                         .shown = place->shown.bytes,
                         .prefix = place->prefix.bytes,
                         .indexed = place->has_index ? place->cache.root.path : NULL,
                         .report = place->reports ? errors_report_path : NULL,
                         .skipped = place->skipped,
                         .list = snapshot_list,
                         .lister = place->watched.bytes ? &place->watched : &place->saved};
}
