// Checks of arguments, for callers that have no types.

export function stringArgument(value: unknown, name: string): string {
  if (typeof value !== 'string') throw new TypeError(`${name} must be a string`);
  return value;
}

export function integerArgument(value: unknown, name: string, least: number, most: number): number {
  if (typeof value !== 'number') throw new TypeError(`${name} must be a number`);
  if (!Number.isInteger(value) || value < least || value > most)
    throw new RangeError(`${name} must be an integer from ${least} to ${most}, not ${value}`);
  return value;
}

/** A count that may be `Infinity`. */
export function limitArgument(value: unknown, name: string): number {
  return value === Infinity ? value : integerArgument(value, name, 0, Number.MAX_SAFE_INTEGER);
}

export function optionsArgument<Options extends object>(
  value: Options | undefined,
): Partial<Options> {
  const given: unknown = value;
  if (given !== undefined && (typeof given !== 'object' || given === null))
    throw new TypeError('options must be an object');
  return value ?? {};
}

/** A time in milliseconds, as the library's budget in microseconds. */
export function budgetArgument(milliseconds: unknown): bigint {
  const UNTIL_DONE = -1n;
  if (typeof milliseconds !== 'number') throw new TypeError('milliseconds must be a number');
  if (!(milliseconds >= 0)) throw new RangeError('milliseconds must be 0 or more');
  return milliseconds > 1e12 ? UNTIL_DONE : BigInt(Math.round(milliseconds * 1000));
}
