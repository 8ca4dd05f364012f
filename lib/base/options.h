/* Reading a caller's options. */
#ifndef DYNSA_BASE_OPTIONS_H
#define DYNSA_BASE_OPTIONS_H

#include "base/base.h"

#include <dynsa/base.h>

/* Copies `given`, which may be null, and fills in defaults. False if the options are invalid. */
INTERNAL bool options_read(const dynsa_options *given, dynsa_options *out);

#endif
