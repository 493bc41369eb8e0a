import { fromEvent, Property } from 'belfry';
import { fromShortcut } from 'belfry/dom';
import { useDisposable, useElement, useScope, useSubscribe, useValue } from 'belfry/vue';
import { describe, expect, it, vi } from 'vitest';
import { userEvent } from 'vitest/browser';
import { h, KeepAlive, nextTick, onMounted, ref } from 'vue';
import { createEmitter } from '../support/helpers';
import { inScope, mount } from './vue-support';

const PAUSING = { pauseWhenDeactivated: true };

describe('useScope', () => {
  it('runs its setup before the children mount, and ends what it adds or returns', () => {
    const [source, heard] = [createEmitter(), []];
    const Child = { setup: () => (onMounted(() => source.emit('mounted')), () => null) };
    const setup = () => {
      useScope((scope) => {
        scope.add(source.event.subscribe((text) => heard.push(text)));
        return () => heard.push('ended');
      });
      return () => h(Child);
    };
    mount({ setup }).unmount();
    expect([heard, source.handlerCount]).toEqual([['mounted', 'ended'], 0]);
  });

  it("undoes a setup that throws, and passes the error to the app's handler", () => {
    const source = createEmitter();
    const failing = (scope) => {
      scope.add(source.event.subscribe());
      throw 'failure';
    };
    const { errors } = mount({ setup: () => (useScope(failing), () => null) });
    expect([errors, source.handlerCount]).toEqual([['failure'], 0]);
  });
});

describe('useElement', () => {
  it('follows v-if and a replaced element, but not a render', async () => {
    const [key, renders, log] = [ref('a'), ref(0), []];
    const setup = () => {
      const element = ref();
      useElement(element, ({ id, isConnected }, scope) => {
        log.push(`start ${id} ${isConnected}`);
        scope.add(() => log.push(`end ${id}`));
      });
      return () => key.value && h('p', { ref: element, key: key.value, id: key.value }, renders.value);
    };
    const { unmount } = mount({ setup });
    for (const next of ['a', null, 'b', 'c']) {
      key.value = next;
      renders.value++;
      await nextTick();
    }
    unmount();
    expect(log).toEqual(['start a true', 'end a', 'start b true', 'end b', 'start c true', 'end c']);
  });

  it('ends a setup that stops its own effect scope', () => {
    const [element, clicked] = [document.createElement('p'), vi.fn()];
    const target = ref();
    inScope((scope) => useElement(target, () => (scope.stop(), fromEvent(element, 'click').subscribe(clicked))));
    target.value = element;
    element.click();
    expect(clicked).not.toHaveBeenCalled();
  });
});

it('disposes the object of useDisposable after the handlers have unsubscribed', () => {
  const [status, log] = [new Property('open'), []];
  const setup = () => {
    useDisposable(() => ({ dispose: () => status.set('closed') }));
    useSubscribe(status, (value) => log.push(value));
    return () => null;
  };
  mount({ setup }).unmount();
  expect([log, status.value]).toEqual([['open'], 'closed']);
});

it.each([
  ['setup must be a function', () => useScope({})],
  ['templateRef must be a ref or a getter', () => useElement('input', () => {})],
  ['setup must be a function', () => useElement(ref())],
  ['The result of create must be a function or a disposable', () => useDisposable(() => ({}))],
  ['A key of options must be pauseWhenDeactivated', () => useValue(null, 0, { pause: true })],
])('says that %s', (message, misuse) => {
  expect(() => inScope(misuse)).toThrow(message);
});

describe('under KeepAlive', () => {
  it.each([
    ['useSubscribe', (handler) => useSubscribe(fromShortcut('F4'), handler, PAUSING)],
    ['useScope', (handler) => useScope(() => fromShortcut('F4').subscribe(handler), PAUSING)],
    ['useElement', (handler, element) => useElement(element, () => fromShortcut('F4').subscribe(handler), PAUSING)],
  ])('a shortcut of a pausing %s goes to the page on show', async (_, use) => {
    const [shown, heard] = [ref(), []];
    const createPage = (name) => ({
      setup() {
        const element = ref();
        use(() => heard.push(name), element);
        return () => h('p', { ref: element });
      },
    });
    const pages = { A: createPage('A'), B: createPage('B') };
    mount(() => h(KeepAlive, () => shown.value && h(pages[shown.value])));
    for (const name of ['A', 'B', 'A']) {
      shown.value = name;
      await nextTick();
      await userEvent.keyboard('{F4}');
    }
    expect(heard).toEqual(['A', 'B', 'A']);
  });

  it('a pausing useValue keeps its value, and one that mounts in a hidden page waits', async () => {
    const [source, shown, late, counts] = [createEmitter(), ref(true), ref(false), []];
    const Value = {
      setup() {
        const value = useValue(source.event, '-', PAUSING);
        return () => h('p', value.value);
      },
    };
    const Page = { render: () => h('div', [h(Value), late.value && h(Value)]) };
    const { container } = mount(() => h(KeepAlive, () => (shown.value ? h(Page) : null)));
    source.emit('kept');
    for (const flag of [shown, late, shown]) {
      flag.value = !flag.value;
      await nextTick();
      counts.push(source.handlerCount);
    }
    expect([counts, container.textContent]).toEqual([[0, 0, 2], 'kept-']);
  });
});
