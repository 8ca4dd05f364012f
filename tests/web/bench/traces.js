// The size of a saved history and the time to open it, beside Loro's, on real editing traces.
import { isAscii } from 'node:buffer';
import { readFileSync } from 'node:fs';

import { load } from 'dynsa';
import { LoroDoc } from 'loro-crdt';

const TRACES = ['automerge-paper', 'seph-blog1', 'rustcode', 'sveltecomponent'];
const ROUNDS = 15;

/** Each edit is "OFFSET REMOVED INSERTED:", the bytes, and a newline. Gives ranges of a string. */
function* editsOf(path) {
  const trace = readFileSync(path);
  let text = Buffer.alloc(0);
  for (let at = 0; at < trace.length;) {
    const colon = trace.indexOf(':', at);
    const [offset, removed, length] = trace.toString('latin1', at, colon).split(' ').map(Number);
    const inserted = trace.subarray(colon + 1, colon + 1 + length);
    const from = isAscii(text) ? offset : text.toString('utf8', 0, offset).length;
    const to = from + text.toString('utf8', offset, offset + removed).length;
    yield { from, to, insert: inserted.toString() };
    text = Buffer.concat([text.subarray(0, offset), inserted, text.subarray(offset + removed)]);
    at = colon + length + 2;
  }
}

function medianTime(action) {
  const times = Array.from({ length: ROUNDS }, () => {
    const start = performance.now();
    action();
    return performance.now() - start;
  });
  return times.sort((a, b) => a - b)[ROUNDS >> 1];
}

/** Each key is a step. dynsa keeps its time, 60 to 300 ms after the last; Loro keeps none. */
function measureTrace(dynsa, path) {
  const text = dynsa.text('');
  const peer = new LoroDoc();
  const peerText = peer.getText('text');
  let keys = 0;
  let time = Date.UTC(2026, 0, 1);
  for (const { from, to, insert } of editsOf(path)) {
    text.replace(from, to, insert);
    text.commitAt((time += 60 + ((++keys * 7919) % 240)));
    peerText.splice(from, to - from, insert);
    peer.commit();
  }
  const final = text.slice();
  const saved = text.save({ index: false });
  const snapshot = peer.export({ mode: 'snapshot' });
  text.free();
  const opening = medianTime(() => {
    const opened = dynsa.open(saved);
    if (opened.slice() !== final) throw new Error('dynsa has another text');
    opened.free();
  });
  const peerOpening = medianTime(() => {
    const opened = LoroDoc.fromSnapshot(snapshot);
    if (opened.getText('text').toString() !== final) throw new Error('Loro has another text');
    opened.free();
  });
  return { keys, sizes: [saved.length, snapshot.length], openings: [opening, peerOpening] };
}

export async function measureTraces(folder) {
  const dynsa = await load();
  return TRACES.map((name) => ({ name, ...measureTrace(dynsa, `${folder}/${name}.trace`) }));
}
