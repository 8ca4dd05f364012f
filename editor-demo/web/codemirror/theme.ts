import type { Extension } from '@codemirror/state';
import { EditorView } from '@codemirror/view';

/** Colours are inherited or half transparent, so that they suit any theme. */
const LINE = '1px solid #8886';

export const theme: Extension = EditorView.baseTheme({
  '.cm-panel.cm-search.cm-dynsa': {
    position: 'relative',
    padding: '2px 6px 4px',
    '& [hidden]': { display: 'none' },
    '& input, & .cm-button, & label': { margin: '0.2em 0.6em 0.2em 0' },
    '& input[type=checkbox]': { marginRight: '0.25em' },
    '& .cm-button:disabled': { opacity: 0.5 },
    '& label': { fontSize: '80%', whiteSpace: 'nowrap' },
    '& [role=tab], & [name=close]': {
      margin: 0,
      border: 'none',
      background: 'none',
      color: 'inherit',
      font: 'inherit',
      cursor: 'pointer',
    },
    '& [role=tab]': { padding: '3px 8px', fontSize: '80%', borderBottom: '2px solid transparent' },
    '& [role=tab][aria-selected=true]': { borderBottomColor: 'currentColor' },
    '& [name=close]': { position: 'absolute', top: '2px', right: '2px', padding: '0 6px' },
    '& [aria-invalid=true]': { outline: '2px solid #e5484d' },
  },
  '.cm-dynsa-status': {
    display: 'inline-block',
    fontSize: '80%',
    fontWeight: 'bold',
    fontVariantNumeric: 'tabular-nums',
  },
  '.cm-dynsa-deleted': {
    display: 'flex',
    flexWrap: 'wrap',
    gap: '6px',
    fontSize: '80%',
    '& ul, & pre': { flex: '1 1 24em', minWidth: 0, margin: 0, overflow: 'auto', border: LINE },
    '& ul': { maxHeight: 'min(14em, 25vh)', padding: 0, listStyle: 'none' },
    '& pre': {
      height: 'min(14em, 30vh)',
      padding: '0 4px',
      whiteSpace: 'pre-wrap',
      overflowWrap: 'anywhere',
    },
    '& pre > :not(.cm-dynsa-shown)': {
      contentVisibility: 'auto',
      containIntrinsicHeight: 'auto 400em',
    },
    '& pre span': { background: '#8883' },
    '& pre del': { background: '#e5484d40', textDecoration: 'none' },
    '&.cm-dynsa-version ul': { display: 'none' },
    '&.cm-dynsa-version pre': { height: '50vh' },
    '& li': {
      display: 'flex',
      flexWrap: 'wrap',
      alignItems: 'baseline',
      columnGap: '0.7em',
      padding: '2px 4px',
      cursor: 'default',
    },
    '& code': {
      flex: '1 1 18em',
      overflow: 'hidden',
      whiteSpace: 'nowrap',
      textOverflow: 'ellipsis',
    },
    '& li[aria-selected=true]': {
      background: '#3b82f640',
      outline: '1px solid transparent',
      outlineOffset: '-1px',
    },
    '& li:not([aria-selected=true])': { outline: 'none' },
    '& small': { font: 'inherit' },
  },
  '.cm-dynsa-range': { backgroundColor: '#8883' },
  '&dark .cm-dynsa': { colorScheme: 'dark' },
  '&light .cm-searchMatch': { backgroundColor: '#ffe60066' },
  '&dark .cm-searchMatch': { backgroundColor: '#00c8ff55' },
  '&light .cm-searchMatch-selected': { backgroundColor: '#ff780077' },
  '&dark .cm-searchMatch-selected': { backgroundColor: '#ff50ff77' },
});
