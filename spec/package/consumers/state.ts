import {
  batch,
  derive,
  EventBus,
  ObservableList,
  Property,
  Scope,
  type EventBusOptions,
  type ReadonlyProperty,
  type Teardown,
} from 'belfry';
import { BehaviorSubject, Subject } from 'rxjs';
import { emits, is } from './same.js';

const count = new Property(0);
const names = new ObservableList<string>();
const label = derive(count, (n) => n.toFixed());

is(label)<ReadonlyProperty<string>>();
is(names.items)<ReadonlyProperty<readonly string[]>>();
is(derive([count, label, new BehaviorSubject(true), names.items], (...values) => values).value)<
  [number, string, boolean, readonly string[]]
>();
is(derive([count, count].slice(), (...values) => values).value)<number[]>();
is(derive(count, (n) => ({ n }), { equals: (a, b) => a.n === b.n }).value)<{ n: number }>();
// @ts-expect-error A Subject has no value.
derive(new Subject<number>(), String);
// @ts-expect-error A derived property is read-only.
label.set('');
// @ts-expect-error The wrong type.
count.set('1');

is(derive((get) => (get(count) ? get(label) : get(new BehaviorSubject(true)))))<ReadonlyProperty<string | boolean>>();
is(derive((get) => ({ n: get(names.items).length }), { equals: (a, b) => a.n === b.n }).value)<{ n: number }>();
// @ts-expect-error A Subject has no value.
derive((get) => get(new Subject<number>()));
is(batch(() => names.replace(new Set(['a']))))<boolean>();
// @ts-expect-error The wrong type.
names.replace([1]);

const scope = new Scope();
is(scope.disposeAsync())<Promise<void>>();
is(scope[Symbol.asyncDispose]())<Promise<void>>();
is(scope.add({ id: 1, async [Symbol.asyncDispose]() {} }).id)<number>();
export class CountingScope extends Scope {
  override add<T extends Teardown>(teardown: T): T {
    return super.add(teardown);
  }
}

enum Command {
  Say,
  Quit,
}
const bus = new EventBus<{ [Command.Say]: string; [Command.Quit]: void }>({
  onError: (_error, _value, name) => is(name)<string | symbol | Command>(),
});
emits(bus.event(Command.Say))<string>();
bus.emit(Command.Quit);
bus.observe({ [Command.Say]: (text) => text.trim() });
bus.all.subscribe((event) => event.type === Command.Say && event.value.trim());
// @ts-expect-error No such name.
bus.emit(7);

// Buses with other names keep their types.
new EventBus<{ [name: string]: number }>().all.subscribe(({ type }) => is(type)<string>());
new EventBus().all.subscribe(({ type }) => is(type)<string | symbol>());
new EventBus({ onError: (_error, _value, name) => is(name)<string | symbol>() });
export const createBus = <Events>(options: EventBusOptions) => new EventBus<Events>(options);
export const createLogging = <Events>(onError: (error: unknown, value: unknown, name: string | symbol) => void) =>
  new EventBus<Events>({ onError });
