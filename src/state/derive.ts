import { defer, type Observable } from 'rxjs';
import { checkFunction, checkOptions, hasMethods, refuse } from '../errors/arguments.js';
import { Sink } from '../stream/sink.js';
import { VERSION, type Failure, type Input } from './cell.js';
import { DerivedCell } from './derived-cell.js';
import { Memo } from './memo.js';
import { PROPERTY_CHECKS, type PropertyOptions } from './property.js';
import { CELL, ReadonlyProperty } from './readonly-property.js';
import { hasValue, type ValueSource } from './value-source.js';

/**
 * A property that is computed from others. `value` is current at every read, and `compute` runs again only when an
 * input has changed. It listens to its sources only while it has subscribers, so it needs no disposal.
 * What `compute` throws is thrown from `value`, and reported when a change causes it.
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
export function derive<S, T>(
  source: ValueSource<S>,
  compute: (value: S) => T,
  options?: PropertyOptions<NoInfer<T>>,
): ReadonlyProperty<T>;
export function derive<T>(
  sources: unknown,
  compute: (...values: never[]) => T,
  options: PropertyOptions<T> = {},
): ReadonlyProperty<T> {
  const inputs = Array.isArray(sources)
    ? Array.from(sources, (source, index) => toInput(source, `sources[${index}]`))
    : [toInput(sources, 'source')];
  checkFunction(compute, 'compute');
  checkOptions(options, PROPERTY_CHECKS);
  return new ReadonlyProperty(new DerivedCell(new Memo(inputs, compute, options.equals ?? Object.is), options.name));
}

// One input for each, so that a subject which is reached by several ways is subscribed once.
const subjects = /* @__PURE__ */ new WeakMap<object, Input<unknown>>();

function toInput(source: unknown, name: string): Input<unknown> {
  if (source instanceof ReadonlyProperty) return source[CELL];
  if (!hasMethods(source, 'subscribe', 'pipe') || !hasValue(source as Observable<unknown>)) {
    refuse(name, 'a Property or a BehaviorSubject', source);
  }
  const subject = source as ValueSource<unknown>;
  if (!subjects.has(subject)) subjects.set(subject, fromSubject(subject));
  return subjects.get(subject)!;
}

function fromSubject(subject: ValueSource<unknown>): Input<unknown> {
  let failure: Failure | undefined;
  return {
    equals: Object.is,
    read() {
      try {
        return { value: subject.value, [VERSION]: 0 };
      } catch (error) {
        return (failure = failure && failure.error === error ? failure : { error });
      }
    },
    // A subject that has failed throws from `value`, which is how its error comes to be reported.
    watch: (next, ended) => defer(() => subject).subscribe(new Sink({ next, error: ended, complete: ended })),
  };
}
