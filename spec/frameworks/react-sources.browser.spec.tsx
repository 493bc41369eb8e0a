import { derive, ObservableList, Property } from 'belfry';
import { useSubscribe, useValue } from 'belfry/react';
import { act, Activity, startTransition, Suspense, use, useEffect, useLayoutEffect, useMemo, useState } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { BehaviorSubject, filter, map, Observable, scan, startWith, Subject } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { createEmitter, deferred, own, throwing } from '../support/helpers';
import { createContainer } from '../support/page';
import { takeReports } from '../support/reports';
import { mount } from './react-support';

const never = new Promise(() => {});

describe('a function and its deps', () => {
  it('is asked once for each change, keeps the state of its pipe, and starts again from the initial value', () => {
    const [source, asked] = [createEmitter(), []];
    const total = (step) => (asked.push(step), source.event.pipe(scan((sum) => sum + step, 0)));
    const view = mount(({ step }) => useValue(() => (step ? total(step) : null), [step], '-'), { step: 1 });
    act(() => source.emit());
    view.render({ step: 1 });
    act(() => source.emit());
    const texts = [view.text(), view.render({ step: 10 }, () => source.emit())];
    act(() => source.emit());
    texts.push(view.text(), view.render({ step: 0 }));
    expect([texts, asked, source.handlerCount]).toEqual([['2', '-', '10', '-'], [1, 10], 0]);
  });

  it('switches even when it gives the same source again', () => {
    const [source, heard] = [createEmitter({ replay: 1 }), []];
    source.emit('done');
    const View = ({ id }) =>
      useSubscribe(
        () => source.event,
        [id],
        (text) => heard.push(id + text),
      );
    mount(View, { id: 'a' }).render({ id: 'b' });
    expect(heard).toEqual(['adone', 'bdone']);
  });

  it('replaces the initial value with an opening one before the browser can paint', async () => {
    const [property, painted] = [new Property(1), deferred()];
    const View = () => {
      useLayoutEffect(() => queueMicrotask(() => painted.resolve(view.text())), []);
      return useValue(() => property.pipe(map(String)), [], '-');
    };
    let show;
    const view = mount(() => {
      const [shown, setShown] = useState(false);
      show = setShown;
      return shown && <View />;
    });
    vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', false);
    show(true);
    expect(await painted.promise).toBe('1');
    vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true);
  });

  it('keeps to the committed source while a transition to another is pending', async () => {
    const [rooms, heard] = [{ a: createEmitter(), b: createEmitter() }, []];
    let go;
    const view = mount(() => {
      const [id, setId] = useState('a');
      go = setId;
      useSubscribe(
        () => rooms[id].event,
        [id],
        (text) => heard.push(id + text),
      );
      const text = useValue(() => rooms[id].event, [id], '-');
      return id === 'b' ? use(never) : text;
    });
    await act(async () => startTransition(() => go('b')));
    await act(async () => rooms.a.emit('1'));
    expect([view.text(), heard, rooms.b.handlerCount]).toEqual(['1', ['a1'], 0]);
  });

  it.each([
    ['source must be an RxJS Observable', () => useValue(() => Promise.resolve(), [])],
    ['deps must be an array', (event) => useValue(() => event, 0)],
    ['deps must be an array', (event) => useSubscribe(() => event, String)],
    ['handler must be a function', (event) => useSubscribe(() => event, [])],
    ['A key of options must be serverValue', (event) => useValue(event, 0, { server: 0 })],
  ])('says that %s, and leaves nothing subscribed', (message, misuse) => {
    const source = createEmitter();
    const view = mount(() => (useValue(source.event), misuse(source.event)));
    expect([view.text(), source.handlerCount]).toEqual([expect.stringContaining(message), 0]);
  });
});

describe('a switch', () => {
  it.each([
    ['events', (rooms, id) => rooms[id].event],
    ['pipes written inline', (rooms, id) => rooms[id].event.pipe(map(String))],
    ['pipes of one event', (rooms, id) => rooms.a.event.pipe(filter(() => id === 'a'))],
  ])('between %s gives no handler the source of another render', (_, sourceOf) => {
    const [rooms, filed] = [{ a: createEmitter(), b: createEmitter() }, []];
    const Raiser = ({ id, text }) => useLayoutEffect(() => void (id === 'b' && rooms.a.emit(text)), [id]);
    const Room = ({ id }) => {
      useSubscribe(sourceOf(rooms, id), (text) => filed.push(`${id} ${text}`));
      return <Raiser id={id} text="early" />;
    };
    const View = ({ id }) => [<Room key={1} id={id} />, <Raiser key={2} id={id} text="late" />];
    mount(View, { id: 'a' }).render({ id: 'b' });
    expect(filed).toEqual(['a early']);
  });

  const replaying = (value) => {
    const emitter = createEmitter({ replay: 1 });
    emitter.emit(value);
    return emitter.event;
  };
  const state = new Property('done');
  it.each([
    ['replaying events', replaying],
    ['properties', (value) => new Property(value)],
    ['subjects', (value) => new BehaviorSubject(value)],
    ['pipes of their own events', (value) => replaying(value).pipe(map(String))],
    ['pipes of one property', () => state.pipe(map(String))],
  ])('between %s that hold the same value delivers it each time', (_, create) => {
    const heard = [];
    const view = mount(({ source }) => useSubscribe(source, (text) => heard.push(text)), { source: create('done') });
    view.render({ source: create('done') });
    view.render({ source: create('done') });
    expect(heard).toEqual(['done', 'done', 'done']);
  });

  it.each([
    ['events', (subject, emitter) => emitter.event],
    ['subjects', (subject) => subject],
    ['pipes of events', (subject, emitter) => emitter.event.pipe(map(String))],
    ['pipes of subjects', (subject) => subject.pipe(map(String))],
  ])('between %s drops a first value that came in the same batch', (_, pick) => {
    const [a, b] = [0, 1].map(() => [new Subject(), createEmitter()]);
    const view = mount(({ room }) => useValue(pick(...room), '-'), { room: a });
    expect(view.render({ room: b }, () => (a[0].next('a'), a[1].emit('a')))).toBe('-');
  });
});

describe('a pipe written inline', () => {
  const viaState = (source) => {
    const [state, setState] = useState();
    useSubscribe(source, setState);
    return state;
  };

  describe.each([
    ['useValue', useValue],
    ['useSubscribe', viaState],
  ])('in %s', (_, useShown) => {
    it.each([
      ['a property', (stock) => stock],
      ['a plain Observable', (stock) => new Observable((subscriber) => stock.subscribe(subscriber))],
      [
        'a replaying event',
        (stock) => createEmitter({ replay: 1, activate: (self) => stock.subscribe((all) => self.emit(all)) }).event,
      ],
    ])('shows the right part of %s when the part and the whole change in one render', (_, expose) => {
      const stock = new Property({ a: 1, b: 1 });
      const source = expose(stock);
      const view = mount(({ id }) => useShown(source.pipe(map((all) => all[id]))), { id: 'a' });
      expect(view.render({ id: 'b' }, () => stock.set({ a: 2, b: 1 }))).toBe('1');
    });

    it('keeps its value past startWith, on a source with room for one listener', () => {
      let listener;
      const source = new Observable((subscriber) => {
        listener = (value) => subscriber.next(value);
        return () => (listener = undefined);
      });
      const view = mount(() => useShown(source.pipe(startWith('start'))));
      const texts = ['a', 'b'].map((text) => (act(() => listener(text)), view.render()));
      expect(texts).toEqual(['a', 'b']);
    });

    it('keeps the values of a subject', () => {
      const subject = new Subject();
      const view = mount(() => useShown(subject.pipe(map(String))));
      expect([1, 2].map((n) => (act(() => subject.next(n)), view.render()))).toEqual(['1', '2']);
    });

    it('settles on a property that is derived inline too', () => {
      const count = new Property(1);
      const view = mount(() => useShown(derive(count, (n) => n * 2).pipe(map((n) => ({ n }))))?.n);
      act(() => count.set(2));
      expect(view.text()).toBe('4');
    });
  });

  it('shows nothing for a part that the state lacks', () => {
    const stock = new Property({ a: 1 });
    const partOf = (id) =>
      stock.pipe(
        filter((all) => id in all),
        map((all) => all[id]),
      );
    const view = mount(({ id }) => useValue(partOf(id), '-'), { id: 'a' });
    const texts = [view.render({ id: 'b' }), view.render({ id: 'a' })];
    texts.push(view.render({ id: 'a' }, () => stock.set({})));
    expect(texts).toEqual(['-', '1', '1']);
  });

  it('leaves nothing subscribed when React ends a loop of renders', () => {
    const source = createEmitter({ replay: 1 });
    source.emit();
    const view = mount(() => {
      const [count, setCount] = useState(0);
      useSubscribe(source.event.pipe(map(() => new Date())), () => {});
      useLayoutEffect(() => setCount(count + 1));
    });
    expect([view.text(), source.handlerCount]).toEqual([expect.stringContaining('Maximum update depth'), 0]);
  });

  it('may be written in the parent, which renders for the same values', () => {
    const [source, property] = [createEmitter(), new Property(1)];
    const Child = ({ events, boxes, onBox }) => (useSubscribe(boxes, onBox), useValue(events, '-'));
    const view = mount(() => {
      const [box, setBox] = useState();
      const events = source.event.pipe(map(String));
      const boxes = property.pipe(map((n) => ({ n })));
      return [box?.n, useValue(source.event), <Child key={1} events={events} boxes={boxes} onBox={setBox} />];
    });
    act(() => source.emit('a'));
    expect(view.text()).toBe('1aa');
  });
});

describe('state', () => {
  it('shows a derived property and the items of a list, made inline or not', () => {
    const [list, factor] = [new ObservableList([1]), new Property(10)];
    const sum = derive([list.items, factor], (items, by) => by * items.reduce((a, b) => a + b, 0));
    const view = mount(() =>
      [useValue(list.items).join('+'), useValue(sum), useValue(derive(factor, (by) => ({ by }))).by].join(),
    );
    const texts = [view.text()];
    act(() => void (list.push(2), factor.set(100)));
    expect([...texts, view.text()]).toEqual(['1,10,10', '1+2,300,100']);
  });

  it("gives what a derived property's compute throws to the boundary", () => {
    const broken = derive(new Property(1), throwing(new Error('no value')));
    expect(mount(() => useValue(broken)).text()).toBe('caught no value');
  });

  it('trips the boundary as soon as a derived property throws, unless it has recovered by the render', async () => {
    const user = new Property({ name: 'Ann' });
    const name = derive(user, (user) => user.name);
    const view = mount(() => useValue(name));
    act(() => [null, { name: 'Bo' }].forEach((next) => user.set(next)));
    expect(view.text()).toBe('Bo');
    act(() => user.set(null));
    expect(view.text()).toMatch(/^caught Cannot read/);
    expect(await takeReports()).toHaveLength(2);
  });

  it('shows one value everywhere, though it changes in the middle of a transition', async () => {
    const [count, commits] = [new Property(0), []];
    const Count = () => useValue(count);
    const Changer = () => void useMemo(() => count.set(1), []);
    let show;
    const view = mount(() => {
      const [shown, setShown] = useState(false);
      show = setShown;
      useLayoutEffect(() => void (shown && commits.push(view.text())));
      return shown && [<Count key={1} />, <Changer key={2} />, <Count key={3} />];
    });
    await act(async () => startTransition(() => show(true)));
    expect(commits).toEqual(['11']);
  });
});

describe('hidden', () => {
  it('by Suspense, a component goes on hearing', async () => {
    const [source, heard] = [createEmitter(), []];
    const Listener = () => useSubscribe(source.event, (n) => heard.push(n));
    const Waiter = ({ waits }) => (waits ? use(never) : 'shown');
    const view = mount(({ waits }) => (
      <Suspense fallback="waiting">
        <Listener />
        <Waiter waits={waits} />
      </Suspense>
    ));
    await act(async () => view.render({ waits: true }));
    source.emit(view.container.innerText);
    view.render({ waits: false });
    source.emit(view.container.innerText);
    expect(heard).toEqual(['waiting', 'shown']);
  });

  it("by Activity, it hears nothing; shown again, it is up to date and hears its child's effect", () => {
    const [source, count, heard] = [createEmitter(), new Property(0), []];
    const Child = () => useEffect(() => source.emit('shown'), []);
    const Parent = () => (useSubscribe(source.event, (text) => heard.push(text)), [useValue(count), <Child key={1} />]);
    const parent = <Parent />;
    const view = mount(({ mode }) => <Activity mode={mode}>{parent}</Activity>, { mode: 'hidden' });
    for (const [n, mode] of ['visible', 'hidden', 'visible'].entries())
      view.render({ mode }, () => (count.set(n), source.emit(n)));
    expect([heard, view.text()]).toEqual([['shown', 1, 'shown'], '2']);
  });
});

it.each([
  ['a source', (theme) => useValue(theme, undefined, { serverValue: 'light' })],
  ['a function', (theme) => useValue(() => theme, [theme], undefined, { serverValue: 'light' })],
])('hydrates with the serverValue of %s, after an effect has set the property', async (_, useTheme) => {
  const [theme, code, errors] = [new Property('light'), deferred(), []];
  const Themed = ({ ready }) => <p>{(ready && use(ready), useTheme(theme))}</p>;
  const App = (props) => {
    useEffect(() => theme.set('dark'), []);
    return (
      <Suspense>
        <Themed {...props} />
      </Suspense>
    );
  };
  const container = createContainer(renderToString(<App />));
  const paragraph = container.querySelector('p');
  const options = { onRecoverableError: (error) => errors.push(error) };
  const root = await act(async () => hydrateRoot(container, <App ready={code.promise} />, options));
  own(() => act(() => root.unmount()));
  const before = paragraph.textContent;
  await act(async () => code.resolve());
  expect([before, paragraph.textContent, errors]).toEqual(['light', 'dark', []]);
});
