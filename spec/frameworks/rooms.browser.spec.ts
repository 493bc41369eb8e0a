import { Property } from 'belfry';
import { map } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { createEmitter, own } from '../support/helpers';
import { createContainer } from '../support/page';
import { rooms } from './rooms';

async function enter(mountRoom, story) {
  const container = createContainer();
  const [heard, sources, watched] = [[], { a: createEmitter(), b: createEmitter() }, createEmitter()];
  const room = await mountRoom(container, {
    sourceOf: (id) => sources[id].event,
    hear: (id, value) => void heard.push(`${id} ${value}`),
    watched: watched.event,
    childMounted() {},
    clicked() {},
    ...story?.({ sources, watched }),
  });
  own(room.unmount);
  const shows = (text) => expect.poll(() => container.querySelector('p').textContent).toBe(text);
  return { ...room, container, heard, sources, watched, shows };
}

describe.each(Object.entries(rooms))('%s', (_, mountRoom) => {
  const mount = (story) => enter(mountRoom, story);

  it('hears and shows what a child raises as it mounts', async () => {
    const { heard, shows } = await mount(({ sources, watched }) => ({
      childMounted: () => [sources.a, watched].forEach((emitter) => emitter.emit('hello')),
    }));
    await shows('hello');
    expect(heard).toEqual(['a hello']);
  });

  it.each([
    ['events', (event) => event],
    ['pipes', (event) => event.pipe(map(String))],
  ])('files each value under its own source, when %s are switched with events in flight', async (_, wrap) => {
    const { go, settle, heard, sources } = await mount(({ sources }) => ({
      sourceOf: (id) => wrap(sources[id].event),
    }));
    const raise = () => Object.entries(sources).forEach(([id, emitter]) => emitter.emit(id));
    raise();
    go('b');
    raise();
    const inFlight = heard.splice(1);
    await settle();
    raise();
    expect([heard, sources.a.handlerCount]).toEqual([['a a', 'b b'], 0]);
    // The moment of the switch is each framework's own.
    expect([[], ['a a'], ['b b']]).toContainEqual(inFlight);
  });

  it('gives no answer for an event that it only watches', async () => {
    const { watched, shows } = await mount();
    own(watched.event.subscribe(() => 'answer'));
    expect([watched.emitUntil('question'), watched.collect('question')]).toEqual(['answer', ['answer']]);
    await shows('question');
  });

  it('listens to an element that appears late, until it goes', async () => {
    const clicked = vi.fn();
    const { container, toggle, settle } = await mount(() => ({ clicked }));
    toggle();
    await settle();
    const button = container.querySelector('button');
    button.click();
    toggle();
    await settle();
    button.click();
    expect(clicked).toHaveBeenCalledOnce();
  });
});

describe.each(['React', 'Vue', 'Svelte', 'Lit', 'Angular'])('a helper of %s', (name) => {
  const mount = (story) => enter(rooms[name], story);

  it('follows a switch that the handler makes for the opening value of a source', async () => {
    const [states, heard] = [{ a: new Property('a'), b: new Property('b'), c: new Property('c') }, []];
    const room = await mount(() => ({
      sourceOf: (id) => states[id],
      hear: (_, value) => void (heard.push(value), value === 'b' && room.go('c')),
    }));
    room.go('b');
    await room.settle();
    await room.settle();
    states.b.set('left');
    states.c.set('later');
    expect(heard).toEqual(['a', 'b', 'c', 'later']);
  });

  it.each([
    [['away'], (go, raise) => [go('b'), raise('away'), go('a')]],
    [['away', 'back'], (go, raise) => [go('b'), raise('away'), go('a'), raise('back')]],
  ])('hears %j when the state goes there and back before it has switched', async (texts, play) => {
    const { go, settle, heard, sources } = await mount();
    play(go, (text) => sources.a.emit(text));
    await settle();
    expect(heard).toEqual(texts.map((text) => `a ${text}`));
  });

  it('hears a whole burst, though it changes the state that a pipe of one event is built from', async () => {
    const heard = [];
    const { go, settle, sources } = await mount(({ sources }) => ({
      sourceOf: () => sources.a.event.pipe(map(String)),
      hear: (_, text) => void (heard.push(text), go('b')),
    }));
    [1, 2, 3].forEach((n) => sources.a.emit(n));
    await settle();
    sources.a.emit(4);
    expect(heard).toEqual(['1', '2', '3', '4']);
  });

  it('does not take two pipes of one event that were made beforehand for the same', async () => {
    const source = createEmitter();
    const pipes = { a: source.event.pipe(map(() => 'a')), b: source.event.pipe(map(() => 'b')) };
    const { go, settle, heard } = await mount(() => ({ sourceOf: (id) => pipes[id] }));
    go('b');
    source.emit();
    await settle();
    source.emit();
    expect(heard.filter((entry) => entry !== 'a a')).toEqual(['b b']);
  });
});
