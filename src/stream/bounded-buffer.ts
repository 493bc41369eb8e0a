import { checkFunction, checkLimit, checkOneOf } from '../errors/arguments.js';
import { guarded } from '../errors/report.js';
import type { Deque } from './deque.js';

export interface BufferOptions<T> {
  /** How many values may wait. Default: 10,000. */
  limit?: number | undefined;
  /** What one value too many does. `'error'`, the default, ends the stream with a `RangeError`. */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
  /** Gets each value that `'drop-oldest'` or `'drop-newest'` drops. */
  onDrop?: ((value: T) => void) | undefined;
}

export const BUFFER_CHECKS = {
  limit: checkLimit,
  overflow: /* @__PURE__ */ checkOneOf('error', 'drop-oldest', 'drop-newest'),
  onDrop: checkFunction,
};

/** Adds `value` to `buffer` within the limit. Returns the error to end with, if that is what overflow means. */
export function offer<T>(buffer: Deque<T>, value: T, options: BufferOptions<T>, user: string): RangeError | undefined {
  const { limit = 10_000, overflow = 'error', onDrop } = options;
  if (buffer.length < limit) {
    buffer.push(value);
    return;
  }
  if (overflow === 'error')
    return new RangeError(`${user}: buffer overflow, with its limit of ${limit} values waiting`);
  let dropped = value;
  if (overflow === 'drop-oldest') {
    dropped = buffer.shift();
    buffer.push(value);
  }
  if (onDrop) guarded(() => onDrop(dropped));
}
