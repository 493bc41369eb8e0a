import { createActivation } from '../emitter/activation.js';
import type { HandlerSubscription } from '../emitter/handler-subscription.js';
import { passOn } from '../stream/flow.js';
import { adapt, VERSION, type Cell, type Input, type Outcome, type PropertyChange, type Reading } from './cell.js';
import type { Memo } from './memo.js';
import { StateEvent } from './state-event.js';

/**
 * Tells of the changes of a `Memo`. Being told of a change to an input only prompts a read, which takes the current
 * value of every input. That is why no subscriber sees a mix of old and new.
 */
export class DerivedCell<T> implements Cell<T> {
  readonly owner: StateEvent<Reading<T>>;
  readonly name: string | undefined;
  readonly inputs: readonly Input<unknown>[];
  readonly equals: (this: void, a: T, b: T) => boolean;
  readonly #memo: Memo<T>;

  constructor(memo: Memo<T>, name: string | undefined) {
    const event = (this.owner = new StateEvent(name));
    event.features!.activation = createActivation(
      () => this.#listen(),
      () => event.size > 0,
    );
    this.name = name;
    this.inputs = memo.inputs;
    this.equals = memo.equals;
    this.#memo = memo;
  }

  get value(): T {
    const outcome = this.read();
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  }

  read(pass: object = {}): Outcome<T> {
    return this.#memo.read(pass);
  }

  attach(subscription: HandlerSubscription<T>): void {
    this.#follow(subscription, undefined, (call, { value }) => call(value));
  }

  attachToChanges(subscription: HandlerSubscription<PropertyChange<T>>, key: unknown): void {
    this.#follow(subscription, key, (call, { value }, last) => last && call({ value, previous: last.value }));
  }

  off(handlerOrKey: unknown): boolean {
    return this.owner.off(handlerOrKey);
  }

  #follow<V>(
    subscription: HandlerSubscription<V>,
    key: unknown,
    deliver: (call: (value: V) => unknown, reading: Reading<T>, last: Reading<T> | undefined) => void,
  ): void {
    const { equals } = this;
    let seen: Reading<T> | undefined;
    // Each keeps its own place: one may come after a change was made, and before the others are told of it.
    const adapted = adapt(subscription, (reading: Reading<T>, call) => {
      const last = seen;
      const steps = last ? reading[VERSION] - last[VERSION] : 1;
      if (steps < 1 || (steps > 1 && equals(last!.value, reading.value))) return;
      deliver(call, (seen = reading), last);
    });
    this.owner.attach(adapted, key);
    const reading = adapted.call && this.#readOrReport();
    if (reading) this.owner.greet(adapted, reading);
  }

  /** To the state at the far end, so that the derived properties in between need no subscribers of their own. */
  #listen(): () => void {
    const sources = new Set(this.inputs);
    for (const { inputs = [] } of sources) for (const input of inputs) sources.add(input);
    const roots = [...sources].filter((source) => !!source.watch);
    let live = roots.length;
    let told: Outcome<T> | undefined = this.read();
    const changed = (): void => {
      const reading = this.#readOrReport();
      if (reading === told) return;
      told = reading;
      if (reading) this.owner.tell(reading);
    };
    const ended = (): void => {
      changed();
      if (!--live) this.owner.dispose();
    };
    const subscriptions = roots.map((root) => root.watch!(changed, ended));
    return () => subscriptions.forEach((subscription) => subscription.unsubscribe());
  }

  #readOrReport(): Reading<T> | undefined {
    const outcome = this.read();
    if (!('error' in outcome)) return outcome;
    if (!outcome.isReported) passOn(outcome.error);
    outcome.isReported = true;
  }
}
