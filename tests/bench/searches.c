#include "bench/searches.h"

const char *const SEARCHES[SEARCH_COUNT] = {
    "PM_RESUME",
    "[A-Z]+_RESUME",
    "ERR_SYS|PME_TURN_OFF|LINK_REQ_RST|CFG_BME_EVT",
    "\\wAh\\b",
    "\\p{Greek}",
    "TODO|FIXME|XXX",
    "kmalloc\\(.*GFP_ATOMIC",
    "^static int \\w+_probe\\(",
    "(?i)copyright.*19\\d\\d",
    "https?://\\S+",
    "spin_(un)?lock_bh\\(",
    "mutex_lock\\(.*\\n.*mutex_unlock",
    "[ \\t]+$",

    "\\b0x[0-9a-f]{16}\\b",
    "\\d{4}-\\d{2}-\\d{2}",
    "\\b(\\w+) \\1\\b",
    "\\w{5}\\s+\\w{5}\\s+\\w{5}\\s+\\w{5}\\s+\\w{5}",
};
