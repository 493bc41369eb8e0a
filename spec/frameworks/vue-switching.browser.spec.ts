import { derive, EventBus, ObservableList } from 'belfry';
import { useSubscribe, useValue } from 'belfry/vue';
import { of } from 'rxjs';
import { expect, it } from 'vitest';
import { nextTick, shallowRef, watchEffect } from 'vue';
import { createEmitter, own } from '../support/helpers';
import { takeReports } from '../support/reports';
import { inScope } from './vue-support';

it("never shows the last source's value, even before the flush", () => {
  const [first, list] = [createEmitter(), new ObservableList(['a'])];
  const source = shallowRef(first.event);
  const shown = inScope(() => useValue(source, '-'));
  first.emit('first');
  const sources = [first.event, createEmitter().event, derive(list.items, (items) => items.join())];
  expect(sources.map((next) => ((source.value = next), shown.value))).toEqual(['first', '-', 'a']);
});

it('keeps its value when the source goes there and back before the flush', async () => {
  const first = createEmitter();
  const source = shallowRef(first.event);
  const shown = inScope(() => useValue(source, '-'));
  first.emit('first');
  const seen = [null, first.event].map((next) => ((source.value = next), shown.value));
  await nextTick();
  expect([...seen, shown.value]).toEqual(['-', 'first', 'first']);
});

it('keeps its value when a getter names the same event of a bus again', async () => {
  const [bus, settings] = [own(new EventBus()), shallowRef({ name: 'a' })];
  const shown = inScope(() => useValue(() => bus.event(settings.value.name), '-'));
  bus.emit('a', 1);
  settings.value = { name: 'a' };
  await nextTick();
  expect(shown.value).toBe(1);
});

it('does not make an effect that raises depend on the source', async () => {
  const [emitter, heard] = [createEmitter(), []];
  const source = shallowRef(emitter.event);
  inScope(() => {
    useSubscribe(source, (n) => heard.push(n));
    watchEffect(() => emitter.emit(1));
  });
  source.value = emitter.event.withPriority(1);
  await nextTick();
  expect(heard).toEqual([1]);
});

it('reports a wrong source, leaves the last one, and takes a right one again', async () => {
  const emitter = createEmitter();
  const source = shallowRef(emitter.event);
  inScope(() => useValue(source));
  const countWith = async (next) => ((source.value = next), await nextTick(), emitter.handlerCount);
  expect([await countWith('wrong'), await countWith(emitter.event)]).toEqual([0, 1]);
  expect((await takeReports()).map(String)).toEqual([expect.stringContaining('source must be an RxJS Observable')]);
  expect(() => inScope(() => useValue(() => 'wrong'))).toThrow('source must be an RxJS Observable');
});

it('stops when its handler ends the scope while it subscribes', () => {
  const heard = [];
  inScope((scope) => useSubscribe(of(1, 2), (n) => (heard.push(n), scope.stop())));
  expect(heard).toEqual([1]);
});
