/** SEED chooses the random operations, as in the tests of the library. */
export const seed = Number(globalThis.process?.env.SEED || 1);

/** A function that gives a random integer below its argument. */
export function randomFrom(start) {
  let state = start;
  return (count) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
}
