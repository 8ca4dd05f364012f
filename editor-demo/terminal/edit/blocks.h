/* Changing lines and selections as a whole: the clipboard, and indenting. */
#ifndef DYNSA_TERMINAL_EDIT_BLOCKS_H
#define DYNSA_TERMINAL_EDIT_BLOCKS_H

#include "terminal/edit/state.h"

/* With nothing selected, these take the line. A cut that comes straight after another adds to it.
 */
void clip_copy(struct editor *editor);
void clip_cut(struct editor *editor, bool adds);

/* Whole lines are pasted above the cursor's line. */
void clip_paste(struct editor *editor);

/* Indents or unindents the lines that the selection touches, which stay selected. */
void blocks_indent(struct editor *editor, bool less_deep);
bool blocks_selects_lines(const struct editor *editor);

#endif
