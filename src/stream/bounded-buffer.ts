import { checkFunction, checkLimit, checkOneOf } from '../errors/arguments.js';
import { guarded } from '../errors/report.js';
import type { Deque } from './deque.js';

export interface BufferOptions<T> {
  /** The most values that the buffer holds. Default: 10,000. */
  limit?: number | undefined;
  /**
   * What happens when a value arrives and the buffer is full. `'error'`, the default, fails the stream with a
   * `RangeError`. The other two drop a value.
   */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
  /** Called with each value that `'drop-oldest'` or `'drop-newest'` drops. */
  onDrop?: ((value: T) => void) | undefined;
}

export const BUFFER_CHECKS = {
  limit: checkLimit,
  overflow: /* @__PURE__ */ checkOneOf('error', 'drop-oldest', 'drop-newest'),
  onDrop: checkFunction,
};

/**
 * Adds `value` to `buffer`, applying `options` if it is full. If the stream must fail, returns the error, whose message
 * starts with `caller`.
 */
export function offer<T>(
  buffer: Deque<T>,
  value: T,
  options: BufferOptions<T>,
  caller: string,
): RangeError | undefined {
  const { limit = 10_000, overflow = 'error', onDrop } = options;
  if (buffer.length < limit) {
    buffer.push(value);
    return;
  }
  if (overflow === 'error')
    return new RangeError(`${caller}: buffer overflow, with its limit of ${limit} values waiting`);
  let dropped = value;
  if (overflow === 'drop-oldest') {
    dropped = buffer.shift();
    buffer.push(value);
  }
  if (onDrop) guarded(() => onDrop(dropped));
}
