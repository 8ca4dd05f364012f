/* Printing what the state folder has, with no terminal. These return an exit status. */
#ifndef EDITOR_STORED_H
#define EDITOR_STORED_H

/* --stored: for each archive its date, its bytes and its file. */
int list_archives(void);

#endif
