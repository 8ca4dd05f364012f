// The benchmark's part in the browser.
import { StateEffect } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import { dynsaSearch, getSearchStatus, openSearchPanel, setSearchQuery } from 'dynsa/codemirror';

import { countByCursor, measure, time } from './measures.js';

const corpus = () => fetch('corpus.txt').then((response) => response.text());
const nextTask = () => new Promise((resolve) => setTimeout(resolve, 1));

/**
 * The longest time between two runs of a timer, which no task can exceed. It runs from adding the
 * extension until the index is done, while a search is typed and then keys, one each 50 ms.
 */
async function longestTask() {
  const view = new EditorView({ doc: await corpus(), parent: document.body });
  const [pass] = time(() => countByCursor(view.state.doc, 'the'));
  await new Promise(requestIdleCallback);
  let longest = 0;
  let last = performance.now();
  let keys = 0;
  view.dispatch({ effects: StateEffect.appendConfig.of(dynsaSearch()) });
  openSearchPanel(view);
  const typist = setInterval(() => {
    const at = keys++;
    if (at % 20 < 5)
      view.dispatch({ effects: setSearchQuery.of({ search: 'there'.slice(0, 1 + (at % 20)) }) });
    else
      view.dispatch({
        changes: { from: at, insert: 'the other '[at % 10] },
        userEvent: 'input.type',
      });
  }, 50);
  while (keys < 100 || getSearchStatus(view).indexed < 0.9999) {
    await nextTask();
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  }
  clearInterval(typist);
  return [['the longest task in CodeMirror', longest, pass, 'SearchCursor']];
}

window.benchmarks = { longestTask, library: async () => measure(await corpus()) };
