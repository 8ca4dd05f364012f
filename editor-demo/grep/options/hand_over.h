/* Leaving a command line to the real ripgrep. */
#ifndef DYNSA_GREP_OPTIONS_HAND_OVER_H
#define DYNSA_GREP_OPTIONS_HAND_OVER_H

/* Becomes the first rg on the PATH that is not this program. It returns if there is none. */
void hand_over(char **arguments);

#endif
