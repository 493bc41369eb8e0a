import { SocketError } from './socket-error.js';

export const MAX_MESSAGE_SIZE = 16_777_216;

export function isLargerThan(data: string | ArrayBuffer, bytes: number): boolean {
  if (typeof data !== 'string') return data.byteLength > bytes;
  // A UTF-16 unit takes one to three bytes, so most strings can be judged by their length, without encoding them.
  return data.length > bytes || (data.length * 3 > bytes && byteSize(data) > bytes);
}

/** Returns how many bytes `data` takes on the wire. */
export function byteSize(data: string | ArrayBuffer | ArrayBufferView | Blob): number {
  if (typeof data !== 'string') return 'size' in data ? data.size : data.byteLength;
  return /[\x80-\uffff]/.test(data) ? new TextEncoder().encode(data).length : data.length;
}

export function tooLarge(what: string, bytes: number): SocketError {
  return new SocketError('too-large', `Dropped ${what} larger than maxMessageSize, ${bytes} bytes`);
}

/** Estimates the encoded size of `value` without encoding it, well enough to tell a large message from a small one. */
export function roughSize(value: unknown, seen?: Set<unknown>): number {
  if (typeof value === 'string') return byteSize(value) + 2;
  if (!value || typeof value !== 'object' || seen?.has(value)) return 2;
  const bytes = value instanceof Blob ? value.size : (value as Partial<ArrayBuffer>).byteLength;
  if (typeof bytes === 'number') return bytes;
  (seen ??= new Set()).add(value);
  return Object.values(value).reduce((sum: number, item) => sum + roughSize(item, seen), 2);
}
