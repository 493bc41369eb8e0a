import { useSubscribe, useValue } from 'belfry/react';
import { fromServerEvents } from 'belfry/socket';
import { act, Activity } from 'react';
import { BehaviorSubject, defer, map, NEVER, of, scan, shareReplay, tap } from 'rxjs';
import { describe, expect, inject, it, vi } from 'vitest';
import { createEmitter } from '../support/helpers';
import { mount, withoutAct } from './react-support';

function setUpAnswer(...operators) {
  const fetches = vi.spyOn(globalThis, 'fetch');
  const steps = JSON.stringify([{ chunks: ['data: Ding\n\n', 'data: dong\n\n'] }]);
  const url = `${inject('origin')}/script/${crypto.randomUUID()}?steps=${encodeURIComponent(steps)}`;
  const answer = () =>
    fromServerEvents(url, { request: { method: 'POST' } }).pipe(
      scan((text, part) => text + part, ''),
      ...operators,
    );
  return { fetches, Answer: () => useValue(answer, [], '') };
}

const hideable =
  (View) =>
  ({ mode }) => (
    <Activity mode={mode}>
      <View />
    </Activity>
  );

describe('under StrictMode', () => {
  it('useValue sends one POST', async () => {
    const { fetches, Answer } = setUpAnswer();
    const view = mount(Answer, {}, { strict: true });
    await withoutAct(() => expect.poll(view.text).toBe('Dingdong'));
    expect(fetches).toHaveBeenCalledOnce();
  });

  it.each([
    ['useSubscribe', 'has yet to emit', NEVER, (create) => useSubscribe(create, [], String)],
    ['useValue', 'completes at once', of(1), (create) => useValue(create, [])],
  ])('%s subscribes once to a source that %s', async (_, __, source, use) => {
    const start = vi.fn(() => source);
    mount(() => use(() => defer(start)), {}, { strict: true });
    await act(async () => {});
    expect(start).toHaveBeenCalledOnce();
  });

  it('a hidden component is unsubscribed, and an unmounted one at once', async () => {
    const source = createEmitter();
    const view = mount(
      hideable(() => useValue(source.event)),
      { mode: 'visible' },
      { strict: true },
    );
    const counts = [];
    for (const mode of ['hidden', 'visible']) {
      await act(async () => view.render({ mode }));
      counts.push(source.handlerCount);
    }
    view.unmount();
    expect([...counts, source.handlerCount]).toEqual([0, 1, 0]);
  });

  it('a component that is hidden and shown in one task catches up', () => {
    const source = new BehaviorSubject(0);
    const View = hideable(() => useValue(() => source.pipe(map(String)), []));
    const view = mount(View, { mode: 'visible' }, { strict: true });
    view.render({ mode: 'hidden' });
    for (const value of [1, 2]) source.next(value);
    expect(view.render({ mode: 'visible' })).toBe('2');
  });
});

it.each([false, true])(
  'shareReplay keeps a finished answer while Activity hides it, with strict %s',
  async (strict) => {
    let isFinished = false;
    const { fetches, Answer } = setUpAnswer(
      tap({ complete: () => (isFinished = true) }),
      shareReplay({ bufferSize: 1, refCount: true }),
    );
    const view = mount(hideable(Answer), { mode: 'visible' }, { strict });
    await withoutAct(() => expect.poll(() => isFinished).toBe(true));
    for (const mode of ['hidden', 'visible']) await act(async () => view.render({ mode }));
    expect([view.text(), fetches.mock.calls.length]).toEqual(['Dingdong', 1]);
  },
);
