import type { Subscription } from 'rxjs';
import { guarded } from '../errors/report.js';
import { isSameSource, mayOverlap } from './event-root.js';
import { hasValue, listen, type Source } from './source.js';

const SUSPECT_AFTER = 5;
const STOP_AFTER = 10;

export interface FeedHost<T> {
  deliver(value: T): unknown;
  fail(error: unknown): void;
  rerender(): void;
  /** Whether every delivery causes a render. */
  readonly rendersOnDelivery: boolean;
}

/**
 * Follows the source that each render names.
 *
 * A pipe written inline is a new source on every render. If it emits while subscribing, and that causes a render, the
 * two would chase each other for ever. So such opening values are dropped when they are no news.
 */
export class RenderFeed<T> {
  readonly #host: FeedHost<T>;
  #source: Source<T>;
  #subscription: Subscription | undefined;
  #opening: T[] = [];
  /** The last value delivered since the opening ones, if any. */
  #latest: [T] | [] = [];
  #deliveredSinceRender = false;
  #isInline = false;
  /** Whether the last two renders had this very source. */
  #isKept = false;
  /** Renders in a row that each brought a new source with new opening values. */
  #streak = 0;

  constructor(host: FeedHost<T>) {
    this.#host = host;
  }

  /** Call after every render. */
  follow(source: Source<T>): void {
    const followsDelivery = this.#deliveredSinceRender && !this.#isKept;
    const isOwnRender = this.#deliveredSinceRender && this.#host.rendersOnDelivery;
    const streak = this.#streak;
    this.#deliveredSinceRender = false;
    this.#streak = 0;
    this.#isKept = isSameSource(source, this.#source);
    // A source that changes on a render of our own making is written inline, and stays so while it keeps changing.
    this.#isInline = !this.#isKept && (this.#isInline || isOwnRender);
    if (this.#isKept) return;

    const mayRepeat = !!this.#source && !hasValue(source);
    const previous = this.#opening;
    if (!(this.#isInline || followsDelivery) || !mayOverlap(source, this.#source)) this.stop();
    const opening = this.#subscribe(source);
    if (!opening.length) return;
    const endsAsShown = this.#latest.length > 0 && isAlike(opening.at(-1), this.#latest[0]);
    const startsOver = isAlike(opening, previous) && (this.#isInline || !this.#latest.length);
    if (streak >= STOP_AFTER || (mayRepeat && (endsAsShown || startsOver))) return;

    this.#streak = streak + 1;
    this.#latest = [];
    for (const value of opening) if (this.#source === source) guarded(() => this.#host.deliver(value));
    // Values that never compare alike, such as dates. A render with nothing changed tells a loop from real swaps.
    if (this.#streak >= SUSPECT_AFTER) this.#host.rerender();
  }

  stop(): void {
    this.#subscription?.unsubscribe();
    this.#source = this.#subscription = undefined;
  }

  /** Ends the outgoing subscription only once the new one is in place. Returns what `source` emitted while subscribing. */
  #subscribe(source: Source<T>): T[] {
    const outgoing = this.#subscription;
    const opening: T[] = (this.#opening = []);
    let isOpening = true;
    const next = (value: T): unknown => {
      if (isOpening) return void opening.push(value);
      this.#latest = [value];
      this.#deliveredSinceRender = true;
      return this.#host.deliver(value);
    };
    this.#source = source;
    this.#subscription = listen(source, next, (error) => this.#host.fail(error));
    isOpening = false;
    outgoing?.unsubscribe();
    return opening;
  }
}

/** Equal, looking a few levels into arrays and plain objects. */
function isAlike(a: unknown, b: unknown, depth = 5): boolean {
  if (Object.is(a, b)) return true;
  if (!depth || !isPlain(a) || !isPlain(b) || Array.isArray(a) !== Array.isArray(b)) return false;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => key in b && isAlike(a[key], b[key], depth - 1));
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);
}
