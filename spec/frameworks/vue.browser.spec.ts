import { derive, Emitter, EventBus, Lifecycle, ObservableList, Property, Scope, Slot } from 'belfry';
import { EventSocket } from 'belfry/socket';
import { useDisposable, useElement, useProperty, useScope, useSubscribe, useValue } from 'belfry/vue';
import { map, Subject } from 'rxjs';
import { expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { createSSRApp, effectScope, h, KeepAlive, nextTick, reactive, ref, vModelText, withDirectives } from 'vue';
import { createEmitter, own, sleep } from '../support/helpers';
import { takeReports } from '../support/reports';
import { mount } from './vue-support';

it('can pause under KeepAlive', async () => {
  const [source, calls, shown] = [createEmitter(), [], ref(true)];
  const View = {
    setup() {
      useSubscribe(source.event, (n) => calls.push(`pausing ${n}`), { pauseWhenDeactivated: true });
      useSubscribe(source.event.withPriority(-1), (n) => calls.push(`steady ${n}`));
      return () => h('p');
    },
  };
  mount(() => h(KeepAlive, () => (shown.value ? h(View) : null)));
  for (const n of [1, 2, 3]) {
    source.emit(n);
    shown.value = !shown.value;
    await nextTick();
  }
  expect(calls).toEqual(['pausing 1', 'steady 1', 'steady 2', 'pausing 3', 'steady 3']);
});

it('follows a ref, and a getter that pipes inline, in any effect scope', async () => {
  const [property, emitter, factor, scope] = [new Property(1), new Emitter(), ref(10), effectScope()];
  const source = ref(property);
  const values = scope.run(() => [
    useValue(source, 'none'),
    useValue(() =>
      property.pipe(
        map(
          (
            (by) => (n) =>
              n * by
          )(factor.value),
        ),
      ),
    ),
  ]);
  const read = () => values.map(({ value }) => value);
  expect(read()).toEqual([1, 10]);
  [source.value, factor.value, property.value] = [emitter.event, 100, 2];
  await nextTick();
  expect(read()).toEqual(['none', 200]);
  scope.stop();
  expect(emitter.handlerCount).toBe(0);
});

it('ends at once what a timer subscribes after unmount', async () => {
  const source = createEmitter();
  const counts = [];
  const { unmount } = mount({
    setup() {
      const scope = useScope();
      scope.add(source.event.subscribe());
      setTimeout(() => scope.add(source.event.subscribe()) && counts.push(source.handlerCount));
      return () => null;
    },
  });
  counts.push(source.handlerCount);
  unmount();
  await sleep();
  expect(counts).toEqual([1, 0]);
});

it("gives a stream's error to the app's handler", () => {
  const source = new Subject();
  const { errors } = mount({ setup: () => (useValue(source), () => null) });
  source.error('failure');
  expect(errors).toEqual(['failure']);
});

it("gives the app's handler the error of a derived property at once, and shows its recovery", async () => {
  const user = new Property({ name: 'Ann' });
  const name = derive(user, (user) => user.name);
  const setup = () => {
    const shown = useValue(name);
    return () => shown.value;
  };
  const { container, errors } = mount({ setup });
  user.set(null);
  await nextTick();
  expect([errors, await takeReports()]).toEqual([[expect.any(TypeError)], errors]);
  user.set({ name: 'Bo' });
  await nextTick();
  expect(container.textContent).toBe('Bo');
});

it("hydrates the server's markup before it subscribes", async () => {
  const warn = vi.spyOn(console, 'warn');
  own(() => warn.mockRestore());
  const setup = () => {
    const value = useValue(new Property('live').pipe(map(String)), 'initial');
    return () => h('p', value.value);
  };
  const { container } = mount({ setup }, { create: createSSRApp, html: '<p>initial</p>' });
  await expect.poll(() => container.textContent).toBe('live');
  expect(warn).not.toHaveBeenCalled();
});

it("leaves Belfry's objects working inside reactive state", () => {
  const objects = [
    new Emitter(),
    new EventBus(),
    new Scope(),
    new Slot(),
    new Lifecycle(() => {}),
    new Property(1),
    new ObservableList(),
    new EventSocket('/'),
    createEmitter().event.subscribe(),
  ];
  reactive(objects).forEach((object, index) => {
    expect(object).toBe(objects[index]);
    object.dispose();
  });
});

it('binds an input to a property both ways with v-model', async () => {
  const name = new Property('a');
  const setup = () => {
    const model = useProperty(name);
    const props = { 'onUpdate:modelValue': (text) => (model.value = text) };
    return () => withDirectives(h('input', props), [[vModelText, model.value]]);
  };
  const input = mount({ setup }).container.querySelector('input');
  await userEvent.fill(input, 'typed');
  expect(name.value).toBe('typed');
  name.set('set');
  await nextTick();
  expect(input.value).toBe('set');
});

it('says where a composable belongs', () => {
  for (const use of [useSubscribe, useValue, useScope, useProperty, useElement, useDisposable])
    expect(use).toThrow(`${use.name}() must be called synchronously in a component's setup()`);
});
