import { joined } from 'belfry';
import { fakeHub } from 'belfry/testing';
import { NEVER, finalize, retry } from 'rxjs';
import { beforeEach, expect, it, vi } from 'vitest';
import { deferred, logOf, own, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';

// spec/hub/fake-scenarios.spec.ts runs the rules that the fake shares with real servers.

beforeEach(() => {
  vi.useFakeTimers();
  own(() => vi.useRealTimers());
});

const settle = () => vi.advanceTimersByTimeAsync(0);

function create(methods?, options?) {
  const fake = fakeHub(methods, options);
  own(fake.hub);
  return fake;
}

it('connects, emits, cuts and reconnects with no wait, and loses what is emitted in between', () => {
  const { hub, emit, disconnect, connect } = create();
  const statuses = logOf(hub.status);
  const ticks = logOf(hub.event('tick'));
  emit('tick', 1);
  disconnect();
  emit('tick', 2);
  connect();
  connect();
  emit('tick', 3);
  expect([ticks, statuses]).toEqual([
    [1, 3],
    ['idle', 'connecting', 'open', 'reconnecting', 'open'],
  ]);
});

it('refuses connections until connect(), however long that takes, and then joins before it sends the queue', async () => {
  const { hub, calls, disconnect, connect } = create();
  disconnect();
  hub.send('Say', 'hello');
  const room = hub.topic('said', { subscribe: ['Join', 'a'] });
  logOf(room);
  await vi.advanceTimersByTimeAsync(600_000);
  expect([hub.status.value, calls]).toEqual(['reconnecting', []]);
  connect();
  await settle();
  expect([joined(room).value, calls]).toEqual([
    true,
    [
      ['Join', 'a'],
      ['Say', 'hello'],
    ],
  ]);
});

it('queues calls up to queueLimit while it is disconnected, and close() returns them', () => {
  const { hub, disconnect } = create({}, { queueLimit: 1 });
  disconnect();
  const errors = logOf(hub.errors);
  expect([hub.send('Say', 1), hub.send('Say', 2), hub.close()]).toEqual([true, false, [['Say', 1]]]);
  expect(errors).toMatchObject([{ code: 'connect' }, { code: 'queue-full' }]);
});

it('leaves an idle or closed hub as it is on connect()', () => {
  const { hub, connect } = create();
  connect();
  expect(hub.status.value).toBe('idle');
  hub.close();
  connect();
  expect([hub.status.value, vi.getTimerCount()]).toEqual(['closed', 0]);
});

it('answers with the result of a method, with remote if it fails, and with nothing if there is none', async () => {
  const cause = new Error('No such user');
  const { hub } = create({ Add: async (a, b) => a + b, Find: throwing(cause), Load: () => Promise.reject(cause) });
  const failure = { status: 'rejected', reason: { code: 'remote', message: 'No such user' } };
  const replies = [hub.invoke('Add', 1, 2), hub.invoke('Find'), hub.invoke('Load'), hub.invoke('Other')];
  expect(await Promise.allSettled(replies)).toMatchObject([{ value: 3 }, failure, failure, { value: undefined }]);
  expect(hub.send('Find')).toBe(true);
});

it("loses the reply to a call that was in flight at a cut, also if it's back by then", async () => {
  const reply = deferred();
  const { hub, disconnect, connect } = create({ Save: () => reply.promise });
  const saving = hub.invoke('Save');
  disconnect();
  connect();
  reply.resolve('saved');
  await expect(saving).rejects.toMatchObject({ code: 'closed' });
});

it('passes values through JSON, but for binary data, so that the two sides share no object', async () => {
  const bytes = Buffer.from([1, 2]);
  const note = { at: new Date(0), tags: ['a'], bytes };
  const sent = { at: '1970-01-01T00:00:00.000Z', tags: ['a'], bytes };
  const { hub, calls, emit } = create({ Save: (received) => (received.tags.push('b'), note) });
  const events = logOf(hub.event('saved'));
  emit('saved', note);
  const result = await hub.invoke('Save', note, undefined);
  note.tags.push('c');
  expect([events, calls, result]).toEqual([[sent], [['Save', sent, null]], sent]);
});

it('calls the handler of an event, and reports what it throws', async () => {
  vi.useRealTimers();
  const { hub, emit } = create();
  const error = new Error('broken');
  const handler = vi.fn(throwing(error));
  hub.handle('confirm', handler);
  emit('confirm', 'Sure?', 1);
  await Promise.resolve();
  expect([handler.mock.calls, await takeReports()]).toEqual([[['Sure?', 1]], [error]]);
});

it('streams what a method returns, and fails with remote if that fails', async () => {
  const { hub, calls } = create({
    Count: (to) => [1, to],
    async *Fail() {
      yield 1;
      throw new Error('Out of stock');
    },
  });
  const logs = [hub.stream('Count', 2), hub.stream('Fail')].map(logOf);
  await settle();
  expect([logs, calls]).toMatchObject([
    [
      [1, 2, 'complete'],
      [1, { error: { code: 'remote' } }],
    ],
    [['Count', 2], ['Fail']],
  ]);
});

it('ends a stream on the server at a cut and on disposal', async () => {
  const ended = vi.fn();
  const { hub, calls, disconnect, connect } = create({ Prices: () => NEVER.pipe(finalize(ended)) });
  const subscription = hub.stream('Prices').pipe(retry()).subscribe();
  await settle();
  disconnect();
  connect();
  await settle();
  expect([calls.length, ended.mock.calls.length]).toEqual([2, 1]);
  subscription.dispose();
  expect(ended).toHaveBeenCalledTimes(2);
});

it.each([
  [() => fakeHub(null), 'methods must be'],
  [() => fakeHub({ queueLimit: 1 }), 'methods.queueLimit must be a function'],
  [() => fakeHub({}, { queueLimit: -1 }), 'options.queueLimit must be'],
  [() => create().emit(1), 'name must be'],
])('refuses %s', (call, message) => {
  expect(call).toThrow(message);
});
