import { passOn } from '../stream/flow.js';
import { chain } from './chain.js';
import type { Entry } from './handler-list.js';
import { runSilently, walk, type Raisable } from './raise.js';

/** The last values raised, for late subscribers. */
export class History<T> {
  readonly #limit: number;
  #values: T[] = [];
  #oldest = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  record(value: T): void {
    if (this.#values.length < this.#limit) {
      this.#values.push(value);
    } else {
      this.#values[this.#oldest] = value;
      this.#oldest = (this.#oldest + 1) % this.#limit;
    }
  }

  replayTo(entry: Entry<T>, core: Raisable<T>): void {
    const values = this.#values.slice(this.#oldest).concat(this.#values.slice(0, this.#oldest));
    if (!values.length) return;
    const call = entry.call!;
    const replaying = [{ ...entry }];
    // A pipe may subscribe in the midst of a raise, whose `onError` is then the nearest.
    const reporter = core.onError ? core : { report: passOn };
    let next = 0;
    const isWanted = (): boolean => !!entry.call && !core.disposed && !chain.cycle;
    const catchUp = (): void => {
      while (next < values.length && isWanted()) walk(reporter, replaying, values[next++]!);
    };
    // A raise from inside the replay must not overtake the rest of it.
    entry.call = (value) => {
      catchUp();
      return isWanted() ? call(value) : undefined;
    };
    runSilently(core, values[0]!, catchUp);
    if (isWanted()) entry.call = call;
  }
}
