// From a regular expression of JavaScript, with the flags m and u, to one of PCRE2 with the same matches.
//
// The groups are not kept, since a RegExp finds those for each match that is replaced.
import { type AST, RegExpParser } from '@eslint-community/regexpp';

import { characterSource, classSource, isSurrogate, WORD_CLASS } from './classes.js';

/** Thrown for a part to which PCRE2 would give another meaning. */
class Untranslatable extends Error {}

function mayBeEmpty(node: AST.Element | AST.Alternative): boolean {
  switch (node.type) {
    case 'Alternative':
      return node.elements.every(mayBeEmpty);
    case 'Group':
    case 'CapturingGroup':
      return node.alternatives.some(mayBeEmpty);
    case 'Quantifier':
      return node.min === 0 || mayBeEmpty(node.element);
    default:
      return node.type === 'Assertion' || node.type === 'Backreference';
  }
}

function ancestorsOf(node: AST.Node): AST.Node[] {
  return node.parent ? [node.parent, ...ancestorsOf(node.parent)] : [];
}

/** Whether each match of a node starts with an ASCII word character, or with `last`, ends with one. */
function hasWordAtEdge(node: AST.Element | undefined, last: boolean): boolean {
  switch (node?.type) {
    case 'Character':
      return /\w/.test(String.fromCodePoint(node.value));
    case 'CharacterSet':
      return (node.kind === 'word' || node.kind === 'digit') && !node.negate;
    case 'Quantifier':
      return node.min > 0 && hasWordAtEdge(node.element, last);
    case 'Group':
    case 'CapturingGroup':
      return node.alternatives.every(({ elements }) =>
        hasWordAtEdge(elements.at(last ? -1 : 0), last),
      );
    default:
      return false;
  }
}

/** The elements beside an assertion. */
function neighboursOf(node: AST.Assertion): { before: AST.Element[]; after: AST.Element[] } {
  const all: AST.Element[] = node.parent.type === 'Alternative' ? node.parent.elements : [node];
  return { before: all.slice(0, all.indexOf(node)), after: all.slice(all.indexOf(node) + 1) };
}

function wordEdgeSource(node: AST.WordBoundaryAssertion): string {
  const { before, after } = neighboursOf(node);
  const W = WORD_CLASS;
  if (node.negate) return `(?:(?<=${W})(?!(?!${W}))|(?<!${W})(?!${W}))`;
  if (hasWordAtEdge(after[0], false)) return `(?<!${W})`;
  if (hasWordAtEdge(before.at(-1), true)) return `(?!${W})`;
  return `(?:(?<=${W})(?!${W})|(?<!${W})(?!(?!${W})))`;
}

class Translation {
  /** The capturing groups that are written so far, in PCRE2's order. */
  readonly #captures: AST.CapturingGroup[] = [];

  constructor(
    private readonly ignoreCase: boolean,
    private readonly spansLines: boolean,
  ) {}

  alternatives(all: readonly AST.Alternative[]): string {
    return all
      .map(({ elements }) => elements.map((element) => this.#element(element)).join(''))
      .join('|');
  }

  #element(node: AST.Element, quantifier = ''): string {
    switch (node.type) {
      case 'Character':
        if (isSurrogate(node.value) || (node.value === 10 && !this.spansLines))
          throw new Untranslatable();
        return characterSource(node.value) + quantifier;
      case 'CharacterClass':
      case 'CharacterSet': {
        const { source, hasAllCases } = classSource(node, this.ignoreCase, this.spansLines);
        return hasAllCases && this.ignoreCase
          ? `(?-i:${source}${quantifier})`
          : source + quantifier;
      }
      case 'Quantifier':
        return this.#repetition(node);
      case 'Group':
        if (node.modifiers) throw new Untranslatable();
        return `(?:${this.alternatives(node.alternatives)})${quantifier}`;
      case 'CapturingGroup':
        if (node.references.length) this.#captures.push(node);
        return `(${node.references.length ? '' : '?:'}${this.alternatives(node.alternatives)})${quantifier}`;
      case 'Backreference':
        return this.#backreference(node) + quantifier;
      case 'Assertion':
        return this.#assertion(node);
      default:
        throw new Untranslatable();
    }
  }

  /** JavaScript rejects an optional round that takes nothing, where PCRE2 accepts it and leaves the loop. */
  #repetition({ element, min, max, greedy }: AST.Quantifier): string {
    if (min < max && mayBeEmpty(element)) throw new Untranslatable();
    return this.#element(element, `{${min},${max === Infinity ? '' : max}}${greedy ? '' : '?'}`);
  }

  /** JavaScript clears a group in each round of a loop, reads a lookbehind backwards, and lets a group that is not set match nothing. */
  #backreference(node: AST.Backreference): string {
    if (node.ambiguous || node.resolved.end > node.start) throw new Untranslatable();
    const around = ancestorsOf(node.resolved);
    const isInLoop = around.some((each) => each.type === 'Quantifier' && each.max > 1);
    if (isInLoop || [...around, ...ancestorsOf(node)].some((each) => each.type === 'Assertion'))
      throw new Untranslatable();
    const number = this.#captures.indexOf(node.resolved) + 1;
    const mayBeUnset = around.some(
      (each) =>
        each.type === 'Quantifier' || ('alternatives' in each && each.alternatives.length > 1),
    );
    return mayBeUnset ? `(?:(?(${number})\\g{${number}}))` : `\\g{${number}}`;
  }

  #assertion(node: AST.Assertion): string {
    switch (node.kind) {
      case 'start':
        // PCRE2's ^ does not match after a line break that ends the text.
        return neighboursOf(node).after.every(mayBeEmpty) ? String.raw`(?:^|\z(?<=[\r\n]))` : '^';
      case 'end':
        return '$';
      case 'word':
        return wordEdgeSource(node);
      default:
        // Without a JIT, PCRE2 can miss a lookbehind within a lookbehind.
        if (node.kind === 'lookbehind' && /\\b|\(\?<[=!]|\^/i.test(node.raw.slice(3)))
          throw new Untranslatable();
        return `(?${node.kind === 'lookbehind' ? '<' : ''}${node.negate ? '!' : '='}${this.alternatives(node.alternatives)})`;
    }
  }
}

/** Undefined if there is no translation. Unless `spansLines` is set, no part of the result matches a line break. */
export function translate(
  source: string,
  ignoreCase: boolean,
  spansLines: boolean,
): string | undefined {
  try {
    const { alternatives } = new RegExpParser().parsePattern(source, 0, source.length, {
      unicode: true,
    });
    return new Translation(ignoreCase, spansLines).alternatives(alternatives);
  } catch (error) {
    // The browser may know newer syntax than the parser, and deeper nesting.
    if (
      error instanceof Untranslatable ||
      error instanceof SyntaxError ||
      error instanceof RangeError
    )
      return undefined;
    throw error;
  }
}
