/* The definition of the public dynsa_array. */
#ifndef DYNSA_SBTREE_ARRAY_ARRAY_H
#define DYNSA_SBTREE_ARRAY_ARRAY_H

#include "sbtree/array/suffixes.h"

struct dynsa_array {
    struct memory memory;
    struct suffixes suffixes; /* its members' symbols are the array's own copies */
};

#endif
