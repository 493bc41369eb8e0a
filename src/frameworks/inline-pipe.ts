// A pipe that is written inline, as in `useValue(event.pipe(map(…)))`, is a new object on every render, although the
// caller means the same source. This file guesses whether a new pipe is the previous one, rebuilt. The forms that take
// `deps` or `args` need no guess, and never get here.
//
// A pipe's "root" is the event that it starts at. Its "sync values" are those that it emits during `subscribe`.
//
// 1. The previous pipe lasted for two renders. It was not inline, so the new pipe is a switch.
// 2. The pipes have the same root, or both roots are unknown, as with `merge`. The pipe was rebuilt: keep the value.
// 3. The roots differ. That is a switch, unless the root seems to be created inline too, as with `matchMedia(query)`.
// 4. A rebuilt pipe with a known root subscribes before the previous one stops, so that a topic isn't joined again.
// 5. A rebuilt pipe's sync values end in the value already shown. Drop them, or each render would cause another.
// 6. They may come from `startWith`. Subscribe to the previous pipe once more, and drop them if it emits the same.
// 7. They never compare equal, as with dates. Drop them after `MAX_REPEATS` renders in a row.
// 8. A getter in Vue, Svelte or Angular returns a new pipe of the same root. The previous pipe runs until the switch.
//
// The list is complete. For anything else, the answer is `deps` or `args`.
import { noop, Subject, type Observable } from 'rxjs';
import { hasMethods } from '../errors/arguments.js';
import type { Origin } from '../probe/probe.js';
import { hasValue } from '../state/value-source.js';
import { Binding, type BindingHost } from './binding.js';
import { isDeepEqual } from './plain-data.js';
import { isEvent, isSameEvent, isSameSource, originOf, type Source } from './source.js';

const MAX_REPEATS = 5;

export interface PipeHost extends BindingHost {
  /** Renders the component once more. Only React provides it, since only there can sync values cause a render loop. */
  readonly rerender?: () => void;
  /** True for Lit, where a getter builds the pipes, and their callbacks read the element's current state. */
  readonly hasGetter?: boolean;
}

/** Returns the binding for the source of this render: `last`, or a new one. It has no side effects. */
export function bindingFor<T>(source: Source<T>, last: Binding<T> | undefined): Binding<T> {
  if (last && isSameSource(source, last.source)) return last;
  const isPipe = hasMethods(source, 'pipe') && !hasValue(source) && !isEvent(source) && !isSubject(source);
  if (!isPipe) return new Binding(source);
  return new PipeBinding(source, last instanceof PipeBinding ? (last as PipeBinding<T>) : undefined);
}

/** Must be called for each committed render (case 1). */
export function countRender<T>(binding: Binding<T>): void {
  if (binding instanceof PipeBinding) binding.renders++;
}

/**
 * Returns a function that checks whether the getter `read`, which has just returned `source`, now returns another source
 * (case 8). A getter that creates a new root on each call isn't called again, because each call may open a connection.
 */
export function createSwitchTest<T>(read: () => Source<T>, source: Source<T>): () => boolean {
  const again = read();
  const isSame = [isSameSource, sharesRoot].find((test) => test(again, source));
  return () => {
    try {
      return !!isSame && !isSame(read(), source);
    } catch {
      // If the getter still throws when the framework updates, the error is reported then.
      return true;
    }
  };
}

/** Whether `next`, which the getter `read` has just returned, is the pipe `source`, rebuilt (case 8). */
export function isRebuiltPipe<T>(read: () => Source<T>, next: Source<T>, source: Source<T>): boolean {
  return sharesRoot(next, source) && !isSameSource(read(), next);
}

/** The binding of a pipe. If the pipe seems to be the previous one, rebuilt, the two bindings share their cache. */
class PipeBinding<T> extends Binding<T> {
  renders = 0;
  /** Whether the previous pipe had this root too, which shows that the root isn't created inline (case 3). */
  readonly #hasStableRoot: boolean;
  #syncValues: readonly T[] = [];
  /** How many pipes in a row, including this one, have delivered their sync values (case 7). */
  #repeats = 0;

  constructor(source: Source<T>, last: PipeBinding<T> | undefined) {
    super(source, last && last.#mayBeRebuiltAs(source) ? last.cache : {});
    this.#hasStableRoot = !!last && mayShareRoot(source, last.source);
  }

  override start(host: PipeHost, previous?: Binding<T>): void {
    const isRebuilt = previous !== this && previous?.cache === this.cache;
    // Before the first value, there is nothing to keep, so an ordinary switch will do.
    const last = isRebuilt && (this.cache.latest || host.hasGetter) ? (previous as PipeBinding<T>) : undefined;
    if (last) this.#replace(host, last);
    previous?.stop();
    if (!last) this.#syncValues = this.startBuffered(host);
    else if (last.#repeats === MAX_REPEATS) this.buffer.clear();

    if (this.buffer.size && host.rerender) {
      this.#repeats = (last ? last.#repeats : 0) + 1;
      // An extra render with unchanged props shows whether the pipe is inline (case 1), or is in a loop (case 7).
      if (!last || this.#repeats === MAX_REPEATS) host.rerender();
    }
    this.flush();
  }

  /** Cases 1 to 3. */
  #mayBeRebuiltAs(source: Source<T>): boolean {
    if (this.renders > 1) return false;
    if (mayShareRoot(source, this.source)) return true;
    // Nobody can raise on an emitter that is created inline, so such an emitter can only have sync values.
    return !this.#hasStableRoot && (!startsAtEmitter(this.source) || this.#syncValues.length > 0);
  }

  /** Cases 4 to 6. Subscribes in place of `last`, and leaves the sync values in the buffer only if they are new. */
  #replace(host: PipeHost, last: PipeBinding<T>): void {
    const overlaps = sharesRoot(this.source, last.source);
    if (!overlaps) last.stop();
    const values = (this.#syncValues = last.running ? this.#startBeside(host, last) : this.startBuffered(host));
    const { latest } = this.cache;
    const isUnchanged = values.length ? latest && isDeepEqual(values.at(-1), latest.value) : !last.#syncValues.length;
    if (isUnchanged) return this.buffer.clear();

    // In Lit, the previous pipe reads the new state too, so comparing with it proves nothing if its root holds state.
    const mayBeStartWith = isDeepEqual(values, last.#syncValues) && (!host.hasGetter || startsAtEmitter(this.source));
    if (values.length && !mayBeStartWith) return;
    const isSamePipe = isDeepEqual(values, sampleSyncValues(last.source));
    // If the source has room for only one listener, taking that sample has removed this binding's listener.
    if (!overlaps) this.startBuffered(host);
    if (isSamePipe) this.buffer.clear();
    else this.cache.latest = undefined;
  }

  /** Subscribes while `last` is still subscribed. If that fails, as with `maxHandlers`, stops `last` and tries again. */
  #startBeside(host: PipeHost, last: PipeBinding<T>): readonly T[] {
    let fail: BindingHost['fail'] = noop;
    const values = this.startBuffered({ ...host, fail: (error) => fail(error) });
    fail = (error) => host.fail(error);
    if (this.running) return values;
    last.stop();
    return this.startBuffered(host);
  }
}

function sampleSyncValues<T>(source: Source<T>): readonly T[] {
  const sample = new Binding(source);
  const values = sample.startBuffered({ returnsResult: false, fail: noop });
  sample.stop();
  return values;
}

/** RxJS makes the pipe of a `Subject` a `Subject` too. Only the pipe has a `source`. */
function isSubject(source: Source<unknown>): boolean {
  return source instanceof Subject && !source.source;
}

/** Whether the roots are the same, or are both unknown. */
function mayShareRoot(a: Source<unknown>, b: Source<unknown>): boolean {
  return isSameEvent(rootOf(a), rootOf(b));
}

function sharesRoot(a: Source<unknown>, b: Source<unknown>): boolean {
  return !!rootOf(a) && mayShareRoot(a, b);
}

/** Whether the root is an emitter or a plain `Subject`, rather than a property or another library's event target. */
function startsAtEmitter(source: Source<unknown>): boolean {
  const root = rootOf(source);
  return root?.owner instanceof Subject ? !hasValue(root.owner) : root?.priority !== undefined;
}

/** Returns the event that a pipe starts at, if that is known. */
function rootOf(source: Source<unknown>): Origin | undefined {
  if (isSubject(source)) return { owner: source! };
  if (source?.source) return rootOf(source.source);
  const origin = originOf(source);
  if (origin?.owner === source) return undefined;
  return hasMethods(origin?.owner, 'pipe', 'lift') ? rootOf(origin!.owner as Observable<unknown>) : origin;
}
