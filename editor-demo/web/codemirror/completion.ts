import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';

import { wordClass } from '../patterns/index.js';
import { searchPlugin } from './plugin.js';
import { wordCharsOf } from './state.js';

const MOST_WORDS = 30;

/** Below this length a document is scanned quickly. A longer one must be indexed before typing offers words. */
const LONGEST_SCANNED = 1 << 20;

/** CodeMirror adds a boost to the score of a match, which lies between about -2000 and 0. */
const BOOST_STEP = -4000;

/**
 * A source for `autocompletion()`: the document's words that start with the one before the cursor,
 * the most frequent first. They rank below those of other sources. Case is ignored unless the typed
 * word has a capital. That word comes first if the document has it elsewhere, so that Enter leaves it as it is.
 */
export function dynsaCompletions(context: CompletionContext): CompletionResult | null {
  const { state, view, pos } = context;
  const plugin = view?.state.doc === state.doc ? view.plugin(searchPlugin) : undefined;
  const text = plugin?.mirror.text;
  const wordChars = wordCharsOf(state);
  const letter = wordClass({ wordChars });
  const prefix = new RegExp(`${letter}*$`, 'u').exec(
    state.sliceDoc(Math.max(0, pos - 128), pos),
  )?.[0];
  if (!text || !prefix) return null;
  if (!context.explicit && text.length > LONGEST_SCANNED && text.statistics().progress < 0.99)
    return null;
  text.setWords({ wordChars });
  const words = text.complete(prefix, {
    limit: MOST_WORDS,
    ignoreCase: prefix === prefix.toLowerCase(),
  });
  const isWhole = !new RegExp(`^${letter}`, 'u').test(state.sliceDoc(pos, pos + 2));
  const elsewhere = plugin.countWord(prefix, wordChars) - Number(isWhole);
  if (words.length && elsewhere > 0) words.unshift({ word: prefix, count: elsewhere });
  return {
    from: pos - prefix.length,
    options: words.map(({ word, count }, rank) => ({
      label: word,
      type: 'text',
      detail: count.toLocaleString(),
      boost: BOOST_STEP * (rank + 1),
    })),
  };
}
