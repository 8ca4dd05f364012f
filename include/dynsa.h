/* dynsa: live find-all and history search for text editors, on a dynamic suffix array.
 *
 * These rules hold for every call:
 * - A call that returns an error has not changed the text or lost a version. One that is said to
 *   commit first, as a save does, may have made that commit. save.h says what follows once a saved
 *   file has proved damaged.
 * - A null handle, or a null pointer where data or a result is needed, is DYNSA_ERROR_ARGUMENT.
 *   A pointer that comes with a length of 0 may be null. Calls that return a size give 0 for a
 *   null handle, and freeing a null handle does nothing.
 * - The library keeps no pointer that it is given, unless the declaration says so.
 * - Calls that take a const object may run on several threads at once while nothing changes it.
 * - The library never aborts, prints or keeps mutable global state.
 */
#ifndef DYNSA_H
#define DYNSA_H

#include "dynsa/array.h"
#include "dynsa/base.h"
#include "dynsa/complete.h"
#include "dynsa/file_index.h"
#include "dynsa/find.h"
#include "dynsa/history.h"
#include "dynsa/pool.h"
#include "dynsa/position.h"
#include "dynsa/privacy.h"
#include "dynsa/recorder.h"
#include "dynsa/regex.h"
#include "dynsa/save.h"
#include "dynsa/search.h"
#include "dynsa/set.h"
#include "dynsa/store.h"
#include "dynsa/text.h"
#include "dynsa/words.h"
#include "dynsa/workspace.h"

#endif
