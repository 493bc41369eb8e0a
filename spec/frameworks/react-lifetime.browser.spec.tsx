import { fromEvent } from 'belfry';
import { trackSubscriptions } from 'belfry/debug';
import { useDisposable, useElement, useSubscribe, useValue } from 'belfry/react';
import { EventSocket } from 'belfry/socket';
import { act, Activity, startTransition, Suspense, use, useEffect, useState } from 'react';
import { describe, expect, inject, it } from 'vitest';
import { createEmitter, own, sleep } from '../support/helpers';
import { mount, warnings } from './react-support';

const never = new Promise(() => {});

describe.each([false, true])('with strict %s', (strict) => {
  describe('useDisposable', () => {
    const setUp = () => {
      const [disposed, seen] = [[], new Set()];
      const Owner = ({ id, children }) => {
        const object = useDisposable(() => (id ? { dispose: () => disposed.push(id) } : null), [id]);
        useEffect(() => void seen.add(object));
        return children;
      };
      return { disposed, seen, Owner };
    };

    it('keeps its object until deps change or the component unmounts', async () => {
      const { disposed, seen, Owner } = setUp();
      const view = mount(Owner, { id: 'a' }, { strict });
      await sleep();
      const steps = ['a', 'b', null, 'c'].map((id) => (view.render({ id }), disposed.join('')));
      view.unmount();
      expect([steps, disposed.join(''), seen.size]).toEqual([['', 'a', 'ab', 'ab'], 'abc', 4]);
    });

    it.each([
      ['Activity', ({ hides, children }) => <Activity mode={hides ? 'hidden' : 'visible'}>{children}</Activity>],
      [
        'Suspense',
        ({ hides, children }) => (
          <Suspense>
            {children}
            {hides && never}
          </Suspense>
        ),
      ],
    ])('keeps it while %s hides the component, but not if that unmounts there', async (_, Hider) => {
      const { disposed, seen, Owner } = setUp();
      const View = (props) => (
        <Hider {...props}>
          <Owner id="a" />
        </Hider>
      );
      const view = mount(View, {}, { strict });
      for (const hides of [true, false, true]) await act(async () => view.render({ hides }));
      const whileHidden = [...disposed];
      await act(async () => view.unmount());
      expect([whileHidden, disposed, seen.size]).toEqual([[], ['a'], 1]);
    });

    it('keeps it when a render with other deps is thrown away', async () => {
      const { disposed, seen, Owner } = setUp();
      const Waiter = ({ id }) => id === 'b' && use(never);
      let go;
      const View = () => {
        const [id, setId] = useState('a');
        go = setId;
        return (
          <Owner id={id}>
            <Waiter id={id} />
          </Owner>
        );
      };
      const view = mount(View, {}, { strict });
      await act(async () => startTransition(() => go('b')));
      await act(async () => (go('a'), view.render()));
      expect([disposed, seen.size]).toEqual([[], 1]);
    });

    it('lets a child send in its mount effect, also when Activity shows it again', async () => {
      const echoes = new Set();
      let sent = 0;
      const Child = ({ socket }) => useEffect(() => void socket.send(++sent), [socket]);
      const Parent = () => {
        const socket = useDisposable(() => new EventSocket(inject('origin')));
        useSubscribe(socket.messages, (n) => echoes.add(n));
        return <Child socket={socket} />;
      };
      const View = ({ mode }) => (
        <Activity mode={mode}>
          <Parent />
        </Activity>
      );
      const view = mount(View, { mode: 'visible' }, { strict });
      view.render({ mode: 'hidden' });
      view.render({ mode: 'visible' });
      await expect.poll(() => [...echoes]).toEqual(Array.from({ length: sent }, (_, n) => n + 1));
      expect(sent).toBeGreaterThan(1);
    });
  });

  describe('useElement', () => {
    const clickAll = (elements) => elements.forEach((element) => element.click());

    it('follows an element that comes late, is replaced and goes, with the setup of the latest render', () => {
      const [heard, elements] = [[], new Set()];
      const View = ({ tag: Tag, label, dep }) => {
        const ref = useElement(
          (element, scope) => {
            elements.add(element);
            scope.add(fromEvent(element, 'click').subscribe(() => heard.push(`${element.localName} ${label}`)));
          },
          [dep],
        );
        return Tag && <Tag ref={ref} />;
      };
      const view = mount(View, { label: 0 }, { strict });
      for (const props of [
        { tag: 'p', label: 1 },
        { tag: 'p', label: 2 },
        { tag: 'p', label: 3, dep: 1 },
        { tag: 'b', label: 4, dep: 1 },
        { dep: 1 },
      ]) {
        view.render(props);
        clickAll(elements);
      }
      expect(heard).toEqual(['p 1', 'p 1', 'p 3', 'b 4']);
    });

    it.each([
      ['each element of a list', (ref) => ref, ['a', 'b'], ['b'], 1],
      ['a ref that a helper has merged', (ref) => (element) => void ref(element), ['a'], [], 0],
    ])('ends what its setup returns, for %s', (_, wrap, first, then, left) => {
      const source = createEmitter();
      const View = ({ keys }) => {
        const ref = wrap(useElement(() => source.event.subscribe()));
        return keys.map((key) => <p key={key} ref={ref} />);
      };
      const view = mount(View, { keys: first }, { strict });
      const counts = [source.handlerCount, (view.render({ keys: then }), source.handlerCount)];
      view.unmount();
      expect([...counts, source.handlerCount]).toEqual([first.length, left, 0]);
    });
  });
});

it('ends what a setup of useElement had added before it threw', () => {
  const source = createEmitter();
  const setup = (_, scope) => {
    scope.add(source.event.subscribe());
    throw new Error('in setup');
  };
  expect([mount(() => <p ref={useElement(setup)} />).text(), source.handlerCount]).toEqual(['caught in setup', 0]);
});

it("names the user's line for a source that a function makes", () => {
  const [tracker, source] = [own(trackSubscriptions()), createEmitter()];
  mount(() => useValue(() => source.event, []));
  expect(tracker.live().map(({ site }) => site)).toEqual([expect.stringMatching(/react-lifetime.*:\d+$/)]);
});

it.each([
  ['The result of create must be a function or a disposable', () => useDisposable(() => ({}))],
  ['create must be a function', () => useDisposable(createEmitter())],
  ['setup must be a function', () => useElement()],
  ['deps must be an array', () => useElement(() => {}, 1)],
])('says: %s', (message, View) => {
  expect(mount(View).text()).toContain(message);
});

it('says where a hook belongs', () => {
  for (const hook of [useDisposable, useElement])
    expect(hook).toThrow(`${hook.name}() must be called at the top level of a React function component`);
  warnings.length = 0;
});
