import {
  decorate,
  Emitter,
  EventBus,
  isolate,
  iterate,
  nextEvent,
  observeObject,
  ofType,
  once,
  pausable,
  Property,
  Scope,
  stream,
  weak,
  type EventStream,
  type Subscription,
} from 'belfry';
import { EventSocket, linkBus } from 'belfry/socket';
import { map, merge, of, type Observable } from 'rxjs';
import { emits, is } from './same.js';

const asked = new Emitter<string, number>();
is(asked.collect('a'))<number[]>();
is(asked.emitUntil('a'))<number | undefined>();
is(new Emitter<string, Promise<number> | number>().emitAsync('a', { until: (answer) => answer === 1 }))<
  Promise<number[]>
>();
is(asked.event.withPriority('first').subscribe((text) => text.length))<Subscription>();
is(
  asked.event.pipe(
    map((text) => text.length),
    once(),
  ),
)<EventStream<number>>();
emits(merge(asked.event, of(1)))<string | number>();
is(new Scope().add(asked))<Emitter<string, number>>();
asked.event satisfies Observable<string>;
asked.event satisfies EventStream<string>;
new Emitter().emit();
new Emitter().event.subscribe(() => 'ignored');
// @ts-expect-error A wrong answer.
asked.event.subscribe(() => 'text');
// @ts-expect-error A wrong value.
asked.emit(1);
// @ts-expect-error Listeners can't raise.
asked.event.emit('a');

is(nextEvent(asked.event))<Promise<string>>();
for await (const text of iterate(asked.event)) is(text)<string>();
emits(stream(Promise.resolve(1)))<number>();
emits(stream<number>([1]))<number>();
emits(
  asked.event.pipe(
    decorate((text, next) => next(text.trim())),
    weak({}),
    pausable(new Property(false)),
    isolate(map((text) => text.length)),
  ),
)<number>();

type Say = { type: 'say'; text: string };
type Quit = { type: 'quit' };
declare const commands: Observable<Say | Quit | Date | null>;
emits(commands.pipe(ofType('say')))<Say>();
emits(commands.pipe(ofType('quit', Date)))<Quit | Date>();
emits(commands.pipe(once((command) => command instanceof Date)))<Date>();
// @ts-expect-error No such tag.
commands.pipe(ofType('shout'));

interface Events {
  saved: string;
  closed: void;
}
const bus = new EventBus<Events>();
bus.emit('closed');
bus.emitUntil('closed');
await bus.emitAsync('closed');
// @ts-expect-error It needs a value.
bus.emitUntil('saved');
emits(bus.events.event('saved'))<string>();
bus.all.pipe(ofType('saved')).subscribe(({ value }) => is(value)<string>());
bus.observe({ saved: (path) => is(path)<string>() });
// @ts-expect-error No such name.
bus.event('svaed');
// @ts-expect-error No such name.
bus.observe({ svaed() {} });
// @ts-expect-error The value is missing.
bus.emit('saved');
// @ts-expect-error The view can't raise.
bus.events.emit('closed');

observeObject({ title: '', pages: 0 }).changes.subscribe((change) => {
  is(change.key)<'title' | 'pages'>();
  if (change.key === 'pages') is(change.previous)<number>();
});
// @ts-expect-error The view can't be set.
new Property(1).asReadonly().value = 2;

const socket = new EventSocket<Say | Quit, string>('/live');
is(socket.request('hi', (message) => message.type === 'say'))<Promise<Say>>();
emits(socket.topic({ subscribe: 'quits', match: (message) => message.type === 'quit' }))<Quit>();
linkBus(bus, socket, { events: ['saved'] });
// @ts-expect-error No such name.
linkBus(bus, socket, { events: ['svaed'] });
