/** What can go wrong other than a bad argument, which is a `TypeError` or a `RangeError`. */
export type ErrorCode =
  /** The module's memory is used up. */
  | 'memory'
  /** A text or pattern is too long, or a regular expression ran away. */
  | 'limit'
  /** A regular expression is not well formed. */
  | 'pattern'
  /** Saved bytes are damaged, foreign or of a newer format. */
  | 'format'
  /** The object was freed. */
  | 'freed'
  /** The version was forgotten. */
  | 'forgotten'
  /** A search was asked for matches while it had work left. */
  | 'pending';

/** A call that throws this has changed nothing. */
export class DynsaError extends Error {
  override readonly name = 'DynsaError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    /** With the code `pattern`: where in the pattern the mistake was noticed. */
    readonly offset?: number,
  ) {
    super(message);
  }
}

/** The values of dynsa_status. */
export const OK = 0;
export const PENDING = 1;
export const NOT_FOUND = 2;
const ERROR_MEMORY = 3;
const ERROR_RANGE = 4;
export const ERROR_LIMIT = 6;
export const ERROR_PATTERN = 7;
export const ERROR_IO = 8;
const ERROR_FORMAT = 9;

export function outOfMemory(): DynsaError {
  return new DynsaError('memory', 'out of memory');
}

function errorOf(status: number): Error {
  switch (status) {
    case PENDING:
      return new DynsaError('pending', 'the search has work left: call advance() first');
    case NOT_FOUND:
      return new DynsaError('forgotten', 'that version was forgotten');
    case ERROR_MEMORY:
    case ERROR_IO: // the only writer is save(), which fails if it cannot allocate
      return outOfMemory();
    case ERROR_RANGE:
      return new RangeError('an offset lies outside the text');
    case ERROR_LIMIT:
      return new DynsaError('limit', 'the regular expression takes too long on this text');
    case ERROR_FORMAT:
      return new DynsaError('format', 'the saved text is damaged, foreign or of a newer format');
    default:
      return new TypeError('a bad argument');
  }
}

/** Throws unless a dynsa_status is OK. */
export function check(status: number): void {
  if (status !== OK) throw errorOf(status);
}

/** Whether a dynsa_status is the one that the caller allows for. Throws for any other but OK. */
export function statusIs(allowed: number, status: number): boolean {
  if (status !== allowed) check(status);
  return status === allowed;
}
