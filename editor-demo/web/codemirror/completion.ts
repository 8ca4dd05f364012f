import type { CompletionContext, CompletionResult } from '@codemirror/autocomplete';

import { searchPlugin } from './plugin.js';

const MOST_WORDS = 30;

/** Below this length a document is scanned quickly. A longer one must be indexed before typing offers words. */
const LONGEST_SCANNED = 1 << 20;

/**
 * A source for `autocompletion()`: the document's words that start with the one before the cursor,
 * the most frequent first. Case is ignored unless that has a capital.
 */
export function dynsaCompletions(context: CompletionContext): CompletionResult | null {
  const text =
    context.view?.state.doc === context.state.doc
      ? context.view.plugin(searchPlugin)?.mirror.text
      : undefined;
  const prefix = /[\p{L}\p{M}\p{N}\p{Pc}]*$/u.exec(
    context.state.sliceDoc(Math.max(0, context.pos - 128), context.pos),
  )?.[0];
  if (!text || !prefix) return null;
  if (!context.explicit && text.length > LONGEST_SCANNED && text.statistics().progress < 0.99)
    return null;
  const words = text.complete(prefix, {
    limit: MOST_WORDS,
    ignoreCase: prefix === prefix.toLowerCase(),
  });
  return {
    from: context.pos - prefix.length,
    options: words.map(({ word, count }) => ({
      label: word,
      type: 'text',
      detail: count.toLocaleString(),
    })),
    filter: false,
  };
}
