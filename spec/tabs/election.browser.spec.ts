import { EventSocket } from 'belfry/socket';
import { concat, NEVER, of } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { logOf, throwing } from '../support/helpers';
import { eventually, joinAll, openChannel, tabsOf, uniqueName } from './support';

const rolesOf = (tabs) => tabs.map(({ role }) => role.value);

describe('a leader that has given up', () => {
  const definition = { streams: { status: ({ source }) => source.status }, calls: { get: ({ source }) => source } };

  /** One tab, whose socket can't get its address and doesn't retry. */
  async function joinWithExpiredLogin() {
    const sockets = [];
    const open = () => {
      const socket = new EventSocket(() => Promise.reject(new Error('Expired')), { retry: { when: () => false } });
      sockets.push(socket);
      socket.open();
      return socket;
    };
    const tabs = await joinAll({ ...definition, open }, 1);
    await eventually(() => sockets[0].status.value).toBe('closed');
    return { tabs, sockets };
  }

  it('is replaced by one of the tabs that join later, before their calls are sent', async () => {
    const { tabs, sockets } = await joinWithExpiredLogin();
    const open = vi.fn(() => 'new login');
    const later = [tabs.createTab({ open }), tabs.createTab({ open })];
    expect(await Promise.all(later.map((tab) => tab.calls.get()))).toEqual(['new login', 'new login']);
    expect(await tabs[0].calls.get()).toBe('new login');
    expect([open.mock.calls.length, sockets.length, tabs[0].role.value]).toEqual([1, 1, 'follower']);
  });

  it('is replaced only once by each tab, if they all give up', async () => {
    const { tabs, sockets } = await joinWithExpiredLogin();
    const later = tabs.createTab();
    const status = logOf(later.streams.status());
    await eventually(() => status.at(-1)).toBe('closed');
    await tabs[0].calls.ping();
    expect([sockets.length, rolesOf([tabs[0], later])]).toEqual([2, ['follower', 'leader']]);
  });

  it('stays the leader once the app has closed its socket', async () => {
    const { tabs, sockets } = await joinWithExpiredLogin();
    sockets[0].close();
    const later = tabs.createTab();
    await later.calls.ping();
    expect([sockets.length, later.role.value]).toEqual([1, 'follower']);
  });

  it('is also one whose open has failed', async () => {
    const createTab = tabsOf({ ...definition, open: throwing(new Error('No such module')) });
    const first = createTab();
    await expect(first.calls.get()).rejects.toThrow('No such module');
    expect(await createTab({ open: () => 'loaded' }).calls.get()).toBe('loaded');
    expect(await first.calls.get()).toBe('loaded');
  });
});

it('lets a tab that receives nothing take the lead only once', async () => {
  const name = uniqueName();
  const channel = openChannel(`belfry/1/share/${name}`);
  const { createTab, 0: healthy } = await joinAll({ takeOverAfter: 150 }, 1, name);
  const deafen = vi.spyOn(BroadcastChannel.prototype, 'onmessage', 'set').mockImplementation(() => {});
  onTestFinished(() => deafen.mockRestore());
  const open = vi.fn();
  const deaf = createTab({ open });
  deaf.calls.ping().catch(() => {});
  await eventually(() => open.mock.calls.length).toBe(1);

  // The deaf tab never learns a term. Twelve of its pings take four timeouts.
  channel.received.length = 0;
  await eventually(() => channel.received.filter(({ messages }) => !messages[0].term).length).toBeGreaterThan(12);
  await eventually(() => healthy.role.value).toBe('leader');
  expect(open).toHaveBeenCalledTimes(1);
});

it('renews many subscriptions in few envelopes', async () => {
  const name = uniqueName();
  const [leader, ...rest] = await joinAll({ streams: { row: (_, id) => concat(of(id), NEVER) } }, 4, name);
  const logs = rest.flatMap((tab) => Array.from({ length: 200 }, (_, id) => logOf(tab.streams.row(id))));
  await Promise.all(rest.map((tab) => tab.calls.ping()));
  logs.forEach((log) => log.splice(0));
  const { received } = openChannel(`belfry/1/share/${name}`);
  leader.dispose();
  await eventually(() => logs.every((log) => log.length === 1)).toBe(true);
  expect(received.length).toBeLessThan(100);
});
