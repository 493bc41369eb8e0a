/** A binary search. `test` holds for the indexes from `from` up to some point before `to`, and this returns that point. */
export function findEnd(from: number, to: number, test: (index: number) => boolean): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (test(middle)) from = middle + 1;
    else to = middle;
  }
  return from;
}
