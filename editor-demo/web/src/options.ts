// Writing a dynsa_options, and the dynsa_words that it may point to.
import { integerArgument, optionsArgument, stringArgument } from './arguments.js';
import { DynsaError, ERROR_LIMIT } from './errors.js';
import type { Pointer } from './functions.js';
import { type Module, MOST_MEMORY } from './module.js';

/** What a word is. By default it is a run of letters, marks, numbers and connectors such as `_`. */
export interface WordOptions {
  /** These are word characters too, as in CodeMirror's `wordChars`. */
  wordChars?: string;
  /** All but these and white space are word characters, as with VS Code's `editor.wordSeparators`. It overrules `wordChars`. */
  wordSeparators?: string;
}

export interface TextOptions extends WordOptions {
  /** The index holds one suffix in so many, from 1 to 8. The default is 4. Answers do not depend on it. */
  stride?: number;
  /** In bytes. What does not fit is scanned. */
  indexMemoryLimit?: number;
  /** The most undo steps that are kept. The oldest go first. */
  historyLimit?: number;
  /** Also index the words, which makes `complete` and counts of whole words quick. */
  words?: boolean;
}

/** The rules that each module has made. An application has few, so they are never freed. */
const rules = new WeakMap<Module, Map<string, Pointer>>();

function sortedCodes(characters: string): number[] {
  return Array.from(new Set(characters), (each) => each.codePointAt(0) ?? 0).sort((a, b) => a - b);
}

/** The fields of some dynsa_word_range, one after another. */
function rangesOf({ wordChars = '', wordSeparators }: WordOptions): number[] {
  if (wordSeparators === undefined)
    return sortedCodes(stringArgument(wordChars, 'wordChars')).flatMap((code) => [code, code, 1]);
  const fields: number[] = [];
  let next = 0;
  for (const code of sortedCodes(`${stringArgument(wordSeparators, 'wordSeparators')} \t`)) {
    if (code > next) fields.push(next, code - 1, 1);
    fields.push(code, code, 0);
    next = code + 1;
  }
  return next > 0x10ffff ? fields : [...fields, next, 0x10ffff, 1];
}

/** A dynsa_words, or 0 for the default. */
export function wordRule(module: Module, options: WordOptions | undefined): Pointer {
  const fields = rangesOf(optionsArgument(options));
  if (!fields.length) return 0;
  const known = rules.get(module) ?? new Map<string, Pointer>();
  const rule =
    known.get(fields.join()) ??
    module.borrow(4 * fields.length, (block) => {
      fields.forEach((field, i) => {
        module.view.setUint32(block + 4 * i, field, true);
      });
      const status = module.c.dynsa_words_new(0, block, fields.length / 3, module.out);
      if (status === ERROR_LIMIT) throw new DynsaError('limit', 'too many word characters');
      return module.result(status);
    });
  rules.set(module, known.set(fields.join(), rule));
  return rule;
}

/** Writes a dynsa_options past the results of a call. It is valid until the next one is written. */
export function writeOptions(module: Module, options: TextOptions | undefined): Pointer {
  const [SIZE, NO_THREADS, INDEX_WORDS] = [44, 0x10000, 0x80000];
  const { stride = 4, indexMemoryLimit, historyLimit, words } = optionsArgument(options);
  const limit = (value: number | undefined, name: string): number =>
    value === undefined || value === Infinity ? 0 : integerArgument(value, name, 1, MOST_MEMORY);
  const fields = [
    ...[SIZE, 0, 0, 0], // with no allocator
    limit(indexMemoryLimit, 'indexMemoryLimit'),
    limit(historyLimit, 'historyLimit'),
    NO_THREADS | (words ? INDEX_WORDS : 0),
    integerArgument(stride, 'stride', 1, 8),
    ...[0, 0], // with no threads and no pool
    wordRule(module, options),
  ];
  const at = module.out + 160;
  fields.forEach((field, i) => {
    module.view.setUint32(at + 4 * i, field, true);
  });
  return at;
}
