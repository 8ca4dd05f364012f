// A deleted passage in its old version, as read-only text.
import type { Passage } from '../src/index.js';
import { element } from './dom.js';

const CONTEXT_BYTES = 2000;

/** The text is split into blocks of about so many units. The browser lays out only those in sight. */
const BLOCK = 20_000;

/** Control characters get visible signs. So do those that change the direction, which could garble a row. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu, (control) =>
    control < ' ' ? String.fromCharCode(0x2400 + control.charCodeAt(0)) : '\ufffd',
  );
}

/** Where a block ends: after a line break if it has one, and never inside a surrogate pair. */
function blockEnd(text: string, from: number): number {
  const most = from + BLOCK;
  if (most >= text.length) return text.length;
  const length = text.slice(from, most).lastIndexOf('\n') + 1;
  if (length) return from + length;
  return (text.codePointAt(most - 1) ?? 0) > 0xffff ? most + 1 : most;
}

/** Fills a `pre`, and scrolls it to the match. The passage is in `span`s, and what is gone of it in `del`s. */
export function showPreview(target: HTMLElement, passage: Passage, wholeVersion: boolean): void {
  const old = passage.surroundings(wholeVersion ? Infinity : CONTEXT_BYTES);
  const text = visible(old.text);
  const blocks = document.createDocumentFragment();
  const anchor = element('a');
  let block = element('div');
  let [at, end] = [0, 0];
  const addUpTo = (to: number, tag?: 'span' | 'del'): void => {
    while (at < to) {
      if (at === end) [block, end] = [blocks.appendChild(element('div')), blockEnd(text, at)];
      if (at === old.match) block.append(anchor);
      const next = Math.min(to, end, at < old.match ? old.match : Infinity);
      const part = text.slice(at, next);
      block.append(tag ? element(tag, {}, part) : part);
      at = next;
    }
  };
  addUpTo(old.passage.from);
  for (const { from, to } of old.changes) {
    addUpTo(from, 'span');
    addUpTo(to, 'del');
  }
  addUpTo(old.passage.to, 'span');
  addUpTo(text.length);
  anchor.parentElement?.classList.add('cm-dynsa-shown');
  target.replaceChildren(blocks);
  const below = anchor.getBoundingClientRect().top - target.getBoundingClientRect().top;
  target.scrollTop += below - target.clientHeight / 3;
}
