import { SharedScope } from 'belfry/tabs';
import { NEVER } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { logOf, own, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';
import fixture from './fixtures/scope-1.json';
import { eventually, tabsOf } from './support';

const { endedAt } = fixture.message;
const createScope = (name = 'fixture') => own(new SharedScope(name));
const setClock = (time) => vi.spyOn(Date, 'now').mockReturnValue(time);
const hide = () => dispatchEvent(new Event('pagehide'));
const show = () => dispatchEvent(new Event('pageshow'));
const storeLogout = () => localStorage.setItem(fixture.name, fixture.record);

/** Posts as another tab would, and resolves once the channels that were opened earlier have had the messages. */
async function post(...messages) {
  const [sender, witness] = [new BroadcastChannel(fixture.name), new BroadcastChannel(fixture.name)];
  const arrived = new Promise((resolve) => (witness.onmessage = ({ data }) => data === 'last' && resolve()));
  for (const message of [...messages, 'last']) sender.postMessage(message);
  await arrived;
  sender.close();
  witness.close();
}

beforeEach(() => {
  localStorage.clear();
  setClock(endedAt - 1000);
});
afterEach(() => vi.restoreAllMocks());

it('ends the scopes of its name that exist, and no others', async () => {
  const [a, b, other, alone] = [createScope(), createScope(), createScope('other'), createScope()];
  alone.dispose();
  b.clear();
  expect([a.disposed, a.size]).toEqual([false, 0]);

  a.disposeEverywhere();
  expect([a.disposed, b.disposed]).toEqual([true, true]);
  createScope().disposeEverywhere();
  const later = createScope();
  await post();
  hide();
  show();
  expect([other.disposed, later.disposed]).toEqual([false, false]);
});

it('still logs out after it has been disposed here', () => {
  const [a, b] = [createScope(), createScope()];
  a.dispose();
  a.disposeEverywhere();
  expect(b.disposed).toBe(true);
});

it('ends every scope although teardowns throw, and reports those that have no caller', async () => {
  const [a, b] = [createScope(), createScope()];
  a.add(throwing(new Error('here')));
  expect(() => a.disposeEverywhere()).toThrow('here');
  expect(b.disposed).toBe(true);

  createScope().add(throwing('elsewhere'));
  await post(fixture.message);
  expect(await takeReports()).toEqual(['elsewhere']);
});

it("doesn't end the next login when a teardown logs out again", async () => {
  const scope = createScope();
  let next;
  scope.add(() => {
    next = createScope();
    scope.disposeEverywhere();
  });
  await post(fixture.message, fixture.message);
  expect([scope.disposed, next.disposed]).toEqual([true, false]);
});

it('ignores late news of a logout that came before it, and stray messages', async () => {
  setClock(endedAt + 1);
  const scope = createScope();
  storeLogout();
  await post(fixture.message, null, 'text', { belfry: 1, endedAt: '9e15' }, { belfry: 2, endedAt: endedAt + 9 });
  hide();
  show();
  expect(scope.disposed).toBe(false);
});

it('ends although the clock has been set back', async () => {
  setClock(endedAt + 3_600_000);
  const scope = createScope();
  setClock(endedAt);
  await post(fixture.message);
  expect(scope.disposed).toBe(true);
});

it("outlasts the app's clearing of the storage, and a damaged record", () => {
  const scope = createScope();
  for (const change of [() => localStorage.clear(), () => localStorage.setItem(fixture.name, '{')]) {
    change();
    dispatchEvent(new Event('storage'));
    hide();
    show();
  }
  expect(scope.disposed).toBe(false);
});

describe('in a suspended page', () => {
  it.each(['resume', 'visibilitychange'])("ends before the page's own listeners of %s run", (type) => {
    const seen = [];
    document.addEventListener(type, () => seen.push(scope.disposed), { once: true });
    const scope = createScope();
    hide();
    storeLogout();
    document.dispatchEvent(new Event(type));
    expect(seen).toEqual([true]);
  });

  it('ends although the storage was cleared after the logout', () => {
    const scope = createScope();
    hide();
    storeLogout();
    localStorage.clear();
    show();
    expect(scope.disposed).toBe(true);
  });

  it('ends before an older shared source opens again, also without Web Locks', () => {
    vi.spyOn(navigator, 'locks', 'get').mockReturnValue(undefined);
    const open = vi.fn();
    const tab = tabsOf({ open, streams: { never: () => NEVER } })();
    logOf(tab.streams.never());
    createScope().add(tab);
    hide();
    storeLogout();
    show();
    expect(open).toHaveBeenCalledTimes(1);
  });

  it('keeps listening where the storage is refused', async () => {
    vi.spyOn(Storage.prototype, 'getItem').mockImplementation(throwing(new DOMException('', 'SecurityError')));
    const scope = createScope();
    hide();
    await post(fixture.message);
    expect(scope.disposed).toBe(true);
  });
});

it("doesn't take over a source whose leader has logged out, even before the message arrives", async () => {
  const open = vi.fn();
  const createTab = tabsOf({ open, calls: { ping() {} } });
  const [leader, follower] = [createTab(), createScope().add(createTab())];
  await leader.calls.ping();
  await follower.calls.ping();
  storeLogout();
  leader.dispose();
  await eventually(() => follower.role.value).toBe('idle');
  expect(open).toHaveBeenCalledTimes(1);
});

it('stores and posts version 1 of its format', async () => {
  const channel = new BroadcastChannel(fixture.name);
  own(() => channel.close());
  const received = new Promise((resolve) => (channel.onmessage = ({ data }) => resolve(data)));
  const scope = createScope();
  expect(localStorage.getItem(fixture.name).replace(/\w{32}/, '5f1c0a9e'.repeat(4))).toBe(fixture.recordBeforeLogout);
  setClock(endedAt);
  scope.disposeEverywhere();
  expect([localStorage.getItem(fixture.name), await received]).toEqual([fixture.record, fixture.message]);
});
