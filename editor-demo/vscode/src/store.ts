// The folder of stored histories, which all windows share.
//
// A file is never changed once it has its name. A window saves by writing a new file, and then
// removes the one that it had read or last written. So no lock is needed: if two windows start from
// the same history, each leaves one of its own, and searches cover both.
//
//   KEY-DIGEST-RANDOM.history   KEY is a hash of the URI, and DIGEST one of the last text
//   KEY.erased, all.erased      change with each erasing, so that other windows forget too
import { createHash, randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';

const FORMAT = 1;
const LONGEST_HEADER = 1 << 16;

/** A temporary file that is older than this was left by a crash. In milliseconds. */
const ABANDONED_AFTER = 3_600_000;

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 24);
}

/** Undefined if the file is missing. Another window may remove one at any time. */
function ifPresent<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

export interface Entry {
  readonly name: string;
  readonly uri: string;
}

export class Store {
  constructor(private readonly folder: string) {}

  #path(name: string): string {
    return join(this.folder, name);
  }

  /** The files whose names pass a test, newest first. */
  #files(test: (name: string) => boolean): { name: string; size: number; time: number }[] {
    const names = ifPresent(() => fs.readdirSync(this.folder)) ?? [];
    return names
      .filter(test)
      .flatMap((name) => {
        const status = ifPresent(() => fs.statSync(this.#path(name)));
        return status ? [{ name, size: status.size, time: status.mtimeMs }] : [];
      })
      .sort((a, b) => b.time - a.time);
  }

  #readHeader(name: string): Entry | undefined {
    const file = ifPresent(() => fs.openSync(this.#path(name), 'r'));
    if (file === undefined) return undefined;
    try {
      const bytes = Buffer.allocUnsafe(LONGEST_HEADER);
      const start = bytes.subarray(0, fs.readSync(file, bytes));
      const { format, uri } = JSON.parse(start.toString('utf8', 0, start.indexOf('\n'))) as Record<
        string,
        unknown
      >;
      return format === FORMAT && typeof uri === 'string' ? { name, uri } : undefined;
    } catch {
      return undefined; // damaged
    } finally {
      fs.closeSync(file);
    }
  }

  #entries(test: (name: string) => boolean): Entry[] {
    return this.#files((name) => name.endsWith('.history') && test(name)).flatMap(
      ({ name }) => this.#readHeader(name) ?? [],
    );
  }

  /** The histories of one file, or of all, newest first. */
  list(uri?: string): Entry[] {
    const prefix = uri === undefined ? '' : digestOf(uri);
    return this.#entries((name) => name.startsWith(prefix));
  }

  /** The histories that end in a text with this digest. */
  endingIn(digest: string): Entry[] {
    return this.#entries((name) => name.includes(`-${digest}-`));
  }

  /** The bytes of the saved text, unless the file is gone. */
  read(name: string): Uint8Array | undefined {
    const bytes = ifPresent(() => fs.readFileSync(this.#path(name)));
    return bytes?.subarray(bytes.indexOf('\n') + 1);
  }

  /** After a crash at any moment, the file is whole or absent. */
  #writeFile(name: string, ...parts: (string | Uint8Array)[]): void {
    const temporary = this.#path(`${name}.${randomBytes(4).toString('hex')}.saving`);
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const file = fs.openSync(temporary, 'wx', 0o600);
    try {
      try {
        for (const part of parts) fs.writeFileSync(file, part);
        fs.fsyncSync(file);
      } finally {
        fs.closeSync(file);
      }
      fs.renameSync(temporary, this.#path(name));
    } catch (error) {
      fs.rmSync(temporary, { force: true });
      throw error;
    }
  }

  /** Adds a history, and gives its name. */
  write(uri: string, digest: string, bytes: Uint8Array): string {
    const name = `${digestOf(uri)}-${digest}-${randomBytes(6).toString('hex')}.history`;
    this.#writeFile(name, `${JSON.stringify({ format: FORMAT, uri })}\n`, bytes);
    return name;
  }

  remove(name: string): void {
    fs.rmSync(this.#path(name), { force: true });
  }

  /** Makes histories those of another file. They keep their order. */
  move(entries: readonly Entry[], uriOf: (old: string) => string): void {
    for (const { name, uri } of [...entries].reverse()) {
      const bytes = this.read(name);
      if (bytes) this.write(uriOf(uri), name.split('-')[1] ?? '', bytes);
      this.remove(name);
    }
  }

  /** Erases the histories of one file, or of all. */
  erase(uri?: string): void {
    const prefix = uri === undefined ? '' : digestOf(uri);
    this.#writeFile(`${prefix || 'all'}.erased`, randomBytes(8).toString('hex'));
    for (const { name } of this.#files((own) => own.startsWith(prefix) && own.includes('.history')))
      this.remove(name);
  }

  /** Changes whenever any window erases the history of this file. */
  erasureStamp(uri: string): string {
    return ['all', digestOf(uri)]
      .map((prefix) => ifPresent(() => fs.readFileSync(this.#path(`${prefix}.erased`), 'utf8')))
      .join();
  }

  /** Keeps the newest histories that fit into so many bytes. */
  trim(cap: number): void {
    let total = 0;
    for (const { name, size, time } of this.#files((own) => !own.endsWith('.erased'))) {
      const isTemporary = name.endsWith('.saving');
      if (isTemporary ? Date.now() - time > ABANDONED_AFTER : (total += size) > cap)
        this.remove(name);
    }
  }
}
