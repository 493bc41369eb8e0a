import { Emitter, Property } from 'belfry';
import { until } from './until.js';

/**
 * Mount, raise, switch and unmount. `mount` gives `go(id)` and `unmount()` for a component that shows `count` and the
 * last value of `rooms[id]`, and has a child that calls `greet` as it mounts. It adds `flushesLater` if `go` only sets
 * state, which the framework acts on at its next flush.
 */
export async function tell(container, mount) {
  const [rooms, count] = [{ a: new Emitter(), b: new Emitter() }, new Property(0)];
  const state = () => [container.textContent.trim(), rooms.a.handlerCount, rooms.b.handlerCount];
  const view = await mount({ rooms, count, greet: () => rooms.a.emit('hello') });
  await until('mounted', state, ['0 hello', 1, 0]);
  count.set(1);
  rooms.a.emit('raised');
  await until('raised', state, ['1 raised', 1, 0]);
  if (view.flushesLater) {
    view.go('b');
    rooms.a.emit('meanwhile');
    view.go('a');
    await until('gone there and back', state, ['1 meanwhile', 1, 0]);
  }
  view.go('b');
  await until('switched', () => state().slice(1), [0, 1]);
  rooms.b.emit('other');
  await until('raised after the switch', state, ['1 other', 0, 1]);
  view.unmount();
  await until('unmounted', () => state().slice(1), [0, 0]);
}
