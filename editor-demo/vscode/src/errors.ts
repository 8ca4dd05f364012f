import { DynsaError, StoreError } from 'dynsa';

/** What to tell the user. Undefined if a newer search has only taken the place of this one. */
export function messageOf(error: unknown): string | undefined {
  if (error instanceof StoreError) return error.message;
  if (!(error instanceof DynsaError)) throw error;
  return error.code === 'freed' || error.code === 'pending' ? undefined : error.message;
}
