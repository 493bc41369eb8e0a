import { nameOf } from './database.js';

/**
 * Resolves to the browser's error if `item` holds a `Blob` whose file is lost. Such an item is read without an error,
 * and `fetch` then rejects as it does for a network failure, so the item would be retried for ever.
 */
export async function findLostBlob(item: unknown): Promise<Error | undefined> {
  // The loop also visits the values that it adds, each once.
  const values = new Set([item]);
  for (const value of values) {
    if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) continue;
    if (value instanceof Blob) {
      try {
        await value.slice(-1).arrayBuffer();
      } catch (error) {
        if (nameOf(error) === 'NotFoundError' || nameOf(error) === 'NotReadableError') return error as Error;
      }
    }
    for (const inner of value instanceof Map || value instanceof Set ? value : Object.values(value)) values.add(inner);
  }
}
