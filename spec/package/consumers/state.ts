import { derive, EventBus, ObservableList, Property, type EventBusOptions, type ReadonlyProperty } from 'belfry';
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
