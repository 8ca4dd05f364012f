/* Finding a PEM private key in a text or its history. */
#ifndef DYNSA_STORE_PRIVACY_PEM_H
#define DYNSA_STORE_PRIVACY_PEM_H

#include "base/base.h"

#include <dynsa/text.h>

/* A key is a header such as -----BEGIN RSA PRIVATE KEY-----, which starts its line or is followed
 * by base64. So one in a JSON string counts, and a program that only names the header does not.
 * Errors: MEMORY, FORMAT. */
INTERNAL dynsa_status pem_find_key(const dynsa_text *text, dynsa_allocator allocator, bool *found);

#endif
