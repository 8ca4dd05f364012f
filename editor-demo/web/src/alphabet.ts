// The characters of a text that bear on how an editor's pattern is compiled.

/** An alphabet has each such character that the text ever had, so it only grows. */
export class Alphabet {
  /** The characters that have a compatibility decomposition, each with that decomposition. */
  readonly decompositions = new Map<string, string>();
  /** U+2028 or U+2029, which end a line to JavaScript but not to the library. */
  hasLineSeparator = false;
  hasReturn = false;

  /** A bit for each code point beyond ASCII that has been looked at. */
  #seen: Uint8Array | undefined;

  /** A surrogate pair must not be cut between two calls. */
  add(string: string): void {
    const wide = /[^\0-\x7f]/g;
    this.hasReturn ||= string.includes('\r');
    while (wide.test(string)) {
      let at = wide.lastIndex - 1;
      for (let code; (code = string.codePointAt(at) ?? 0) > 0x7f; at += code > 0xffff ? 2 : 1)
        this.#addWide(code);
      wide.lastIndex = at;
    }
  }

  #addWide(code: number): void {
    const seen = (this.#seen ??= new Uint8Array(0x110000 / 8));
    const bits = seen[code >> 3] ?? 0;
    if (bits & (1 << (code & 7))) return;
    seen[code >> 3] = bits | (1 << (code & 7));
    const character = String.fromCodePoint(code);
    const decomposition = character.normalize('NFKD');
    if (decomposition !== character) this.decompositions.set(character, decomposition);
    this.hasLineSeparator ||= code === 0x2028 || code === 0x2029;
  }
}
