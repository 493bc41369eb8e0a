import { refuse } from '../errors/arguments.js';
import type { LiveValueOptions } from './options.js';

const MAX_KEPT = 10_000;

/** A change or some data, with its place in the server's numbering if it has one. */
export interface Numbered<T> {
  value: T;
  number?: number;
  epoch?: unknown;
}

/**
 * Where the data stands after changes or a snapshot have been applied.
 *
 * - `'current'`: it holds every change that has arrived.
 * - `'blocked'`: a change has arrived that can't be applied, because it doesn't follow or there is no `apply`.
 * - `'lagging'`: its snapshot lags behind what has been seen.
 */
export type Outcome = 'current' | 'blocked' | 'lagging';

/** A live value's copy of the server's data, and the changes that have yet to be applied to it. */
export class Replica<Data, Change> {
  /** A state that the server had, once there is one. `isInterrupted` marks data from before the latest join. */
  data: (Numbered<Data> & { isInterrupted?: true }) | undefined;
  /** Consecutive changes of one epoch, oldest first. */
  #kept: Numbered<Change>[] = [];
  readonly #options: LiveValueOptions<Data, Change>;

  constructor(options: LiveValueOptions<Data, Change>) {
    this.#options = options;
    if (options.initial !== undefined) this.data = { value: options.initial };
  }

  /** Reads the number and the epoch of a change or a snapshot. Throws if it has no number, but should have one. */
  read<T extends Data | Change>(value: T): Numbered<T> {
    const { sequence, epoch } = this.#options;
    if (!sequence) return { value };
    const number = sequence(value);
    if (!Number.isSafeInteger(number)) refuse('The result of options.sequence', 'an integer', number);
    return { value, number, epoch: epoch?.(value) };
  }

  /** Called when changes may have been missed, so that the next one doesn't follow those that are kept. */
  interrupt(): void {
    this.#kept = [];
    if (this.data) this.data.isInterrupted = true;
  }

  /** Called as a load starts. Its snapshot will hold the changes so far. Numbered ones stay, to check that it does. */
  startLoad(): void {
    if (!this.#options.sequence) this.#kept = [];
  }

  /** Keeps a change until it can be applied. Returns false if earlier changes had to be dropped to make room. */
  keep(value: Change): boolean {
    const change = this.read(value);
    const distance = this.#distance(change, this.#kept.at(-1));
    if (distance <= 0) return true;
    const hasRoom = this.#kept.length < MAX_KEPT;
    if (distance === 1 && hasRoom && this.#options.apply) this.#kept.push(change);
    else this.#kept = [change];
    return hasRoom;
  }

  /**
   * Applies the kept changes to `data`, and drops those that it holds already. Returns whether that was all of them.
   * If `apply` throws, `data` stays at the last change that was applied.
   */
  catchUp(data = this.data!): boolean {
    const { apply } = this.#options;
    // The field is read on each turn, because `apply` may cause another change to be kept.
    for (let change; (change = this.#kept[0]);) {
      const distance = this.#distance(change, data);
      if (distance === 1 && apply) Object.assign(data, change, { value: apply(data.value, change.value) });
      // A change of another epoch has the distance `NaN`, and can't be applied either.
      else if (!(distance <= 0)) return false;
      if (change === this.#kept[0]) this.#kept.shift();
    }
    return true;
  }

  /** Replaces the data with `snapshot` and the kept changes, unless that would take it backwards. */
  restore(snapshot: Numbered<Data>): Outcome {
    const { data } = this;
    const { apply, epoch } = this.#options;
    const isComplete = this.catchUp(snapshot);
    const progress = this.#distance(snapshot, data);
    if (progress < 0) {
      // Without epochs, a server that has restarted its numbering looks as if it lags. So this snapshot is
      // refused, but the data takes its number, and the next snapshot that is no older is accepted.
      if (isComplete && !epoch && data?.isInterrupted) data.number = snapshot.number!;
      return 'lagging';
    }
    this.data = snapshot;
    if (isComplete) return 'current';
    // Kept changes may be from before a new epoch, and then no snapshot would ever meet them.
    if (snapshot.epoch !== data?.epoch && snapshot.epoch !== this.#kept[0]?.epoch) this.#kept = [];
    // Without `apply`, newer changes are normal, and only a snapshot that brings nothing new is lagging.
    return apply || progress === 0 ? 'lagging' : 'blocked';
  }

  /** How many changes `a` is ahead of `b`, or `NaN` if they can't be compared. Without numbers, `a` is the next one. */
  #distance(a: Numbered<unknown>, b: Numbered<unknown> | undefined): number {
    if (!this.#options.sequence) return 1;
    return b && a.epoch === b.epoch ? a.number! - b.number! : NaN;
  }
}
