import { checkFunction, checkOptions } from '../errors/arguments.js';
import { Computation } from './computation.js';
import { DerivedCell, failureWatchers } from './derived-cell.js';
import type { GraphNode } from './graph.js';
import { PROPERTY_CHECKS, type PropertyOptions } from './property.js';
import { CELL, ReadonlyProperty } from './readonly-property.js';
import { nodeOf } from './source-node.js';
import { WATCH_FAILURE, type ValueSource } from './value-source.js';

/**
 * Creates a read-only property that is computed from the sources that `compute` reads with `get`. It depends on those
 * that were read in the last run, so a condition can guard a source. Reading `source.value` adds no dependency.
 * `get` throws once `compute` has returned. Otherwise this form behaves like the one that lists its sources.
 *
 * @example
 * ```ts
 * import { derive, Property } from 'belfry';
 *
 * const user = new Property<{ name: Property<string> } | null>({ name: new Property('Ada') });
 * const label = derive((get) => {
 *   const current = get(user);
 *   return current ? get(current.name) : 'guest';
 * });
 * label.subscribe(console.log); // → Ada
 * user.set(null); // → guest
 * ```
 */
export function derive<T>(
  compute: (get: <V>(source: ValueSource<V>) => V) => T,
  options?: PropertyOptions<NoInfer<T>>,
): ReadonlyProperty<T>;
/**
 * Creates a read-only property that is computed from properties or `BehaviorSubject`s. Its `value` is current at every
 * read, and `compute` is called again only after a source has changed. It subscribes to its sources only while it has
 * subscribers, so it needs no disposal.
 *
 * If `compute` throws, reading `value` throws that error. Subscribers skip the change, and the error is reported.
 *
 * @example
 * ```ts
 * import { derive, Property } from 'belfry';
 *
 * const price = new Property(3);
 * const count = new Property(2);
 * const total = derive([price, count], (price, count) => price * count);
 * total.subscribe(console.log); // → 6
 * count.set(5); // → 15
 * ```
 */
export function derive<const Sources extends readonly ValueSource<unknown>[], T>(
  sources: Sources,
  compute: (
    ...values: { -readonly [K in keyof Sources]: Sources[K] extends { readonly value: infer V } ? V : never }
  ) => T,
  options?: PropertyOptions<NoInfer<T>>,
): ReadonlyProperty<T>;
/** Creates a read-only property that is computed from one source. */
export function derive<S, T>(
  source: ValueSource<S>,
  compute: (value: S) => T,
  options?: PropertyOptions<NoInfer<T>>,
): ReadonlyProperty<T>;
export function derive(...args: unknown[]): ReadonlyProperty<unknown> {
  const inputs = typeof args[0] === 'function' ? undefined : toInputs(args.shift());
  const [compute, options = {}] = args as [() => unknown, PropertyOptions<unknown>?];
  checkFunction(compute, 'compute');
  checkOptions(options, PROPERTY_CHECKS);
  const node = new Computation(compute, options.equals ?? Object.is, inputs);
  return new DerivedProperty(new DerivedCell(node, options.name));
}

function toInputs(sources: unknown): GraphNode[] {
  return Array.isArray(sources)
    ? Array.from(sources, (source, index) => nodeOf(source, `sources[${index}]`))
    : [nodeOf(sources, 'source')];
}

class DerivedProperty extends ReadonlyProperty<unknown> {
  [WATCH_FAILURE](callback: () => void): () => void {
    const watchers = failureWatchers.get(this[CELL]) ?? new Set();
    failureWatchers.set(this[CELL], watchers.add(callback));
    return () => watchers.delete(callback);
  }
}
