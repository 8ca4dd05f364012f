// What a search box means, for the CodeMirror and VS Code extensions. pattern.ts has the rules.
export { Alphabet } from '../src/alphabet.js';
export type { LiveSearch } from './by-regexp.js';
export { PastSearch } from './past-search.js';
export { Pattern, type PatternOptions, wordClass } from './pattern.js';
export { nearOptions, Words } from './words.js';
