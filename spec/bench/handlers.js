/** What the handlers have been given. Libraries that did the same work leave the same sums. */
export const tally = new Int32Array(8);

// Eight different bodies: closures of one function would leave a call site monomorphic.
const BODIES = [
  () => (value) => void (tally[0] += value),
  () => (value) => void (tally[1] += value + 1),
  () => (value) => void (tally[2] += value + 2),
  () => (value) => void (tally[3] += value + 3),
  () => (value) => void (tally[4] += value + 4),
  () => (value) => void (tally[5] += value + 5),
  () => (value) => void (tally[6] += value + 6),
  () => (value) => void (tally[7] += value + 7),
];

export const createHandlers = (count, from = 0) => Array.from({ length: count }, (_, n) => BODIES[(from + n) % 8]());

/** The numbers below `count`, shuffled the same way on every run. */
export const scattered = (count) => Int32Array.from({ length: count }, (_, n) => (n * 7919) % count);
