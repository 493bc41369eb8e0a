import { Subject, type Observable } from 'rxjs';
import { hasMethods } from '../errors/arguments.js';
import { ORIGIN, type EventStream } from '../stream/event-stream.js';
import { hasValue, startingValue, type Source } from './source.js';

/**
 * The value to show for a source that each render names anew.
 * It outlives a pipe that was merely built again, and not a switch to another event.
 */
export class LatestValue<T> {
  #latest: { value: T } | undefined;
  #root: Root = [];
  /** Whether two renders in a row had this root. One made inline, as in `fromEvent(matchMedia(q), …)`, never is. */
  #isLasting = false;

  set(value: T): void {
    this.#latest = { value };
  }

  /** Changes nothing, so a render may call it. */
  read<I>(source: Source<T>, initial: I): T | I {
    const isOwn = this.#latest && !hasValue(source) && !this.#isSwitch(source);
    return isOwn ? this.#latest!.value : startingValue(source, initial);
  }

  /** Call once for each render, before subscribing. Returns whether the value was dropped. */
  follow(source: Source<T>): boolean {
    const isSwitch = this.#isSwitch(source);
    if (isSwitch) this.#latest = undefined;
    this.#isLasting = this.#hasRootOf(source);
    this.#root = rootOf(source);
    return isSwitch;
  }

  #isSwitch(source: Source<T>): boolean {
    return !source || (this.#isLasting && !this.#hasRootOf(source));
  }

  #hasRootOf(source: Source<T>): boolean {
    const [owner, name] = rootOf(source);
    return owner === this.#root[0] && name === this.#root[1];
  }
}

type Root = [owner?: unknown, name?: unknown];

/** The event at the head of a pipe. Empty where there is no telling, as for `merge(a, b)`. */
function rootOf(source: Source<unknown>): Root {
  if (!source || source instanceof Subject) return [source];
  if (source.source) return rootOf(source.source);
  const origin = (source as Partial<EventStream<unknown>>)[ORIGIN]?.();
  if (!origin || origin.owner === source) return [];
  return hasMethods(origin.owner, 'pipe', 'lift')
    ? rootOf(origin.owner as Observable<unknown>)
    : [origin.owner, origin.name];
}
