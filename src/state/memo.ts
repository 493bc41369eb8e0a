import { VERSION, type Input, type Outcome, type Reading } from './cell.js';

/** The result of `compute`, which runs again when it is read after an input has changed. It listens to nothing. */
export class Memo<T> implements Input<T> {
  readonly inputs: readonly Input<unknown>[];
  readonly equals: (this: void, a: T, b: T) => boolean;
  readonly #compute: (...values: never[]) => T;
  /** What the inputs gave for `#outcome`. */
  #given: Outcome<unknown>[] | undefined;
  /** Undefined while `compute` runs. */
  #outcome: Outcome<T> | undefined;
  #lastReading: Reading<T> | undefined;
  #pass: object | undefined;

  constructor(inputs: readonly Input<unknown>[], compute: (...values: never[]) => T, equals: (a: T, b: T) => boolean) {
    this.inputs = inputs;
    this.#compute = compute;
    this.equals = equals;
  }

  read(pass: object): Outcome<T> {
    if (this.#pass !== pass) {
      this.#pass = pass;
      const before = this.#given;
      const given = this.inputs.map((input) => input.read(pass));
      this.#given = given;
      if (!before || given.some((now, index) => hasChanged(this.inputs[index]!, before[index]!, now))) {
        this.#outcome = undefined;
        this.#outcome = this.#run(given);
        // Again, in case `compute` has set an input and so caused a read of its own.
        this.#given = given;
      }
    }
    return this.#outcome ?? { error: new Error('The compute of a derived property must not read that property') };
  }

  #run(given: Outcome<unknown>[]): Outcome<T> {
    const failure = given.find((outcome) => 'error' in outcome);
    if (failure) return failure;
    const { equals } = this;
    try {
      const value = this.#compute.apply(
        undefined,
        (given as Reading<never>[]).map(({ value }) => value),
      );
      const last = this.#lastReading;
      if (last && equals(last.value, value)) return last;
      return (this.#lastReading = { value, [VERSION]: last ? last[VERSION] + 1 : 0 });
    } catch (error) {
      return { error };
    }
  }
}

function hasChanged<T>({ equals }: Input<T>, before: Outcome<T>, now: Outcome<T>): boolean {
  if ('error' in before || 'error' in now) return before !== now;
  if (!Object.is(before.value, now.value)) return true;
  // Either it was set back, or its `equals` lets an object that was changed in place count as new.
  return before[VERSION] !== now[VERSION] && !equals(before.value, now.value);
}
