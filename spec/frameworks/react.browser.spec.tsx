import { Emitter, EventBus, fromEvent, Property } from 'belfry';
import { useEmitter, useScope, useSubscribe, useValue } from 'belfry/react';
import { EventSocket } from 'belfry/socket';
import { act, Component, StrictMode, useMemo, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { filter, map, merge, of, startWith, Subject } from 'rxjs';
import { beforeEach, describe, expect, inject, it, vi } from 'vitest';
import { createEmitter, logOf, own } from '../support/helpers';
import { createContainer } from '../support/page';

beforeEach(() => {
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true);
  own(() => vi.unstubAllGlobals());
  own(() => vi.restoreAllMocks());
});

class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    return this.state.error ? `caught ${this.state.error}` : this.props.children;
  }
}

function mount(View, props?) {
  const container = createContainer();
  const root = createRoot(container, { onCaughtError() {} });
  const render = (next) =>
    act(() =>
      root.render(
        <StrictMode>
          <Boundary>
            <View {...next} />
          </Boundary>
        </StrictMode>,
      ),
    );
  const unmount = () => act(() => root.unmount());
  own(unmount);
  render(props);
  return { render, unmount, text: () => container.textContent };
}

describe('under StrictMode', () => {
  it('keeps one subscription and a usable emitter, and ends both on unmount', () => {
    const [source, calls] = [createEmitter(), []];
    let emitter;
    const view = mount(function View() {
      emitter = useEmitter();
      useSubscribe(source.event, (value) => emitter.emit(value));
      useScope((scope) => scope.add(emitter.event.subscribe((value) => calls.push(value))), []);
      return null;
    });
    const log = logOf(emitter.event);
    source.emit(1);
    expect([calls, source.handlerCount, emitter.handlerCount]).toEqual([[1], 1, 2]);
    view.unmount();
    expect([log, source.handlerCount]).toEqual([[1, 'complete'], 0]);
  });

  it('calls the latest handler once, lets it answer, and does not resubscribe for it', () => {
    const activate = vi.fn();
    const source = createEmitter({ activate });
    const view = mount(({ label }) => useSubscribe(source.event, () => label), { label: 'old' });
    activate.mockClear();
    view.render({ label: 'new' });
    expect([source.collect(), activate.mock.calls]).toEqual([['new'], []]);
  });

  it('runs useScope again when its deps change', () => {
    const calls = [];
    const view = mount(({ id }) => useScope((scope) => scope.add(() => calls.push(id)), [id]), { id: 1 });
    calls.length = 0;
    for (const id of [1, 2]) view.render({ id });
    view.unmount();
    expect(calls).toEqual([1, 2]);
  });

  it('ends what the setup of useScope returns, once', () => {
    const [source, calls] = [createEmitter(), []];
    const view = mount(() => {
      useScope(() => () => calls.push('returned'));
      useScope((scope) => scope.add(() => calls.push('added')));
      useScope(() => source.event.subscribe());
    });
    calls.length = 0;
    view.unmount();
    expect([calls, source.handlerCount]).toEqual([['returned', 'added'], 0]);
  });

  it('keeps its place among the handlers of a bus event that is named inline', () => {
    const bus = own(new EventBus());
    const view = mount(({ priority }) => useSubscribe(bus.event('a').withPriority(priority), () => 'hook'), {
      priority: 0,
    });
    bus.event('a').subscribe(() => 'later');
    const firsts = [0, -1].map((priority) => view.render({ priority }) && bus.emitUntil('a'));
    expect(firsts).toEqual(['hook', 'later']);
  });
});

describe('a source piped inline', () => {
  const viaState = (source) => {
    const [state, setState] = useState();
    useSubscribe(source, setState);
    return state;
  };
  class Box {
    constructor(n) {
      this.n = n;
    }
  }

  describe.each([
    ['useValue', useValue],
    ['useSubscribe', viaState],
  ])('in %s', (_, use) => {
    it.each([
      ['plain objects', (n) => ({ n })],
      ['instances', (n) => new Box(n)],
    ])('settles with fresh %s, and follows the value and its closure', (_, box) => {
      const property = own(new Property(1));
      const view = mount(({ factor }) => use(property.pipe(map((n) => box(n * factor))))?.n, { factor: 10 });
      const texts = [view.text()];
      act(() => void (property.value = 2));
      texts.push(view.text());
      for (let factor = 1; factor <= 15; factor++) texts.push(view.render({ factor }) && view.text());
      expect(texts.map(Number)).toEqual([10, 20, ...Array.from({ length: 15 }, (_, n) => 2 * (n + 1))]);
    });

    it('does not restart an event that answers each activation, as a topic does', () => {
      const activate = vi.fn();
      const source = createEmitter({ activate });
      const view = mount(() => use(source.event.pipe(map(String))));
      activate.mockClear();
      for (const n of [1, 2, 3]) act(() => source.emit(n));
      expect([view.text(), activate.mock.calls, source.handlerCount]).toEqual(['3', [], 1]);
    });

    it('does not join a topic again on the answer to its join', async () => {
      const socket = own(new EventSocket(inject('origin')));
      const echoes = logOf(socket.messages);
      const view = mount(() => use(socket.topic({ subscribe: { join: 'a' }, match: ({ join }) => join }))?.join);
      for (const n of [1, 2, 3]) await act(() => socket.request(n, (echo) => echo === n));
      expect([view.text(), echoes]).toEqual(['a', [{ join: 'a' }, 1, 2, 3]]);
    });

    it('stays within maxHandlers', () => {
      const source = createEmitter({ maxHandlers: 1 });
      const view = mount(() => use(source.event.pipe(map(String))));
      for (const n of [1, 2, 3]) act(() => source.emit(n));
      expect(view.text()).toBe('3');
    });
  });

  it('keeps the first value of a target made inline', () => {
    let target;
    const view = mount(() => useValue(fromEvent((target = new EventTarget()), 'ping'))?.type);
    act(() => void target.dispatchEvent(new Event('ping')));
    expect(view.text()).toBe('ping');
  });

  it('keeps its value across renders, past startWith, merge and a target made inline', () => {
    const source = createEmitter();
    const view = mount(() =>
      [
        useValue(source.event.pipe(startWith('start'))),
        useValue(merge(source.event), '-'),
        useValue(fromEvent(matchMedia('all'), 'change').pipe(startWith({ matches: true })))?.matches,
      ].join(),
    );
    expect(view.text()).toBe('start,-,true');
    act(() => source.emit('a'));
    view.render();
    expect([view.text(), source.handlerCount]).toEqual(['a,a,true', 2]);
  });
});

describe('a source that changes', () => {
  it('shows the initial value for another event and for null', () => {
    const [a, b] = [new Emitter(), new Subject()];
    const view = mount(({ source }) => useValue(source, ['none']).join(), { source: a.event });
    act(() => a.emit(['a']));
    const texts = [view.text(), view.render({ source: b }) && view.text()];
    act(() => b.next(['b']));
    texts.push(view.text(), view.render({ source: null }) && view.text());
    expect(texts).toEqual(['a', 'none', 'b', 'none']);
  });

  it('shows the initial value for another memoised pipe of the same event, and leaves the old one first', () => {
    const calls = [];
    const source = createEmitter({ activate: () => (calls.push('join'), () => calls.push('leave')) });
    const inRoom = (room) => source.event.pipe(filter((text) => text.startsWith(room)));
    const view = mount(
      ({ room }) =>
        useValue(
          useMemo(() => inRoom(room), [room]),
          'none',
        ),
      { room: 'a' },
    );
    act(() => source.emit('a1'));
    calls.length = 0;
    expect([view.text(), view.render({ room: 'b' }) && view.text(), calls]).toEqual(['a1', 'none', ['leave', 'join']]);
  });

  it('gives the opening value of every one of many swaps in a row', () => {
    const calls = [];
    const view = mount(({ source }) => useSubscribe(source, (n) => calls.push(n)), { source: null });
    const numbers = [...Array(30).keys()];
    for (const n of numbers) view.render({ source: of(n) });
    expect(calls).toEqual(numbers);
  });
});

it.each([
  ['useValue', useValue],
  ['useSubscribe', useSubscribe],
])("%s gives a stream's error to the boundary", (_, use) => {
  const source = new Subject();
  const view = mount(() => void use(source, () => {}));
  act(() => source.error('failure'));
  expect(view.text()).toBe('caught failure');
});

it('says where a hook belongs', () => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  for (const hook of [useSubscribe, useValue, useScope, useEmitter])
    expect(hook).toThrow(`${hook.name}() must be called at the top level of a React function component`);
});
