const LEVELS = ['INFO', 'INFO', 'INFO', 'DEBUG', 'WARN', 'ERROR'];
const SERVICES = ['gateway', 'billing', 'search', 'mailer', 'storage', 'sessions', 'thumbnails'];
const EVENTS = [
  'request served',
  'cache miss, reading from the replica',
  'retry after a timeout',
  'connection reset by the peer',
  'queue is nearly full',
  'invoice sent to the café in Zürich',
  'token renewed',
  'slow query on orders',
];

/** A made-up server log of about so many characters, in parts. It is the same each time. */
export function* sampleLog(length: number): Generator<string> {
  let state = 1;
  let time = Date.UTC(2026, 0, 1);
  const below = (count: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const oneOf = (words: readonly string[]): string => words[below(words.length)] ?? '';
  for (let made = 0; made < length;) {
    const part = Array.from({ length: 5000 }, () => {
      const stamp = new Date((time += below(900))).toISOString();
      return `${stamp} ${oneOf(LEVELS)} ${oneOf(SERVICES)}: ${oneOf(EVENTS)} (user ${below(90_000)}, ${below(800)} ms)\n`;
    }).join('');
    made += part.length;
    yield part;
  }
}
