/* The bar that --index draws on the standard error, if that is a terminal. One thread at a time may
 * call these. */
#ifndef DYNSA_GREP_INDEX_PROGRESS_H
#define DYNSA_GREP_INDEX_PROGRESS_H

/* Draws the bar for a share from 0 to 1, at most ten times a second. */
void progress_show(double share);
void progress_clear(void);

#endif
