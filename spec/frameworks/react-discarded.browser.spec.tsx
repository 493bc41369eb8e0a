import { Scope } from 'belfry';
import { useDisposable } from 'belfry/react';
import { act, startTransition, Suspense, use, useEffect, useState } from 'react';
import { renderToString } from 'react-dom/server';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { deferred, own, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';
import { mount } from './react-support';

const never = new Promise(() => {});
let made, used;
const undisposed = () => made.filter((scope) => !scope.disposed);

beforeEach(() => {
  [made, used] = [[], []];
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  own(() => vi.useRealTimers());
});

function Session({ user, children }) {
  const scope = useDisposable(() => (made.push(new Scope()), made.at(-1)), [user]);
  useEffect(() => void (used.includes(scope) || used.push(scope)), [scope]);
  return children;
}
const Page = ({ data }) => use(data);
const App = ({ user, data }) => (
  <Suspense>
    {user && (
      <Session user={user}>
        <Page data={data} />
      </Session>
    )}
  </Suspense>
);

describe.each([false, true])('useDisposable above a child that suspends, with strict %s', (strict) => {
  async function logIn() {
    const data = deferred();
    const view = mount(App, {}, { strict });
    await act(async () => view.render({ user: 'Ann', data: data.promise }));
    await act(async () => data.resolve('page'));
    expect([view.text(), made.length > 1, used.length]).toEqual(['page', true, 1]);
    return view;
  }

  it('keeps only the committed object after 10 seconds', async () => {
    await logIn();
    vi.advanceTimersByTime(10_000);
    expect(undisposed().map((scope) => used.indexOf(scope))).toEqual([0]);
  });

  it('leaves no object and no timer at the logout', async () => {
    const view = await logIn();
    view.render({});
    expect([undisposed(), vi.getTimerCount()]).toEqual([[], 0]);
  });

  it('disposes every object if the child never renders', async () => {
    const view = mount(App, {}, { strict });
    await act(async () => view.render({ user: 'Ann', data: never }));
    vi.advanceTimersByTime(10_000);
    expect([made.length > 0, undisposed()]).toEqual([true, []]);
  });
});

it.each([
  ['a transition', startTransition, 1],
  ['an urgent update', (update) => update(), 2],
])('gives a new object to %s that commits after its first one was disposed', async (_, run, objectsUsed) => {
  const Slow = () => void vi.advanceTimersByTime(made.length === 1 ? 10_000 : 0);
  let show;
  mount(() => {
    const [isShown, setShown] = useState(false);
    show = () => setShown(true);
    return (
      isShown && (
        <Session>
          <Slow />
        </Session>
      )
    );
  });
  await act(async () => run(show));
  vi.advanceTimersByTime(10_000);
  expect([made.map((scope) => scope.disposed), used.length, used.at(-1).disposed]).toEqual([
    [true, false],
    objectsUsed,
    false,
  ]);
});

it("disposes a server render's objects, and reports a teardown that throws", async () => {
  const error = new Error('in teardown');
  const Broken = () => void useDisposable(() => throwing(error));
  renderToString([<Broken key={1} />, <Session key={2} />]);
  vi.advanceTimersByTime(10_000);
  expect([made.length, undisposed(), await takeReports()]).toEqual([1, [], [error]]);
});
