/* The bar that --index draws on the standard error, if that is a terminal. One thread at a time may
 * call these. */
#ifndef DYNSA_GREP_INDEX_PROGRESS_H
#define DYNSA_GREP_INDEX_PROGRESS_H

/* The share is from 0 to 1. It is drawn ten times a second at most. */
void progress_show(double share);
void progress_clear(void);

#endif
