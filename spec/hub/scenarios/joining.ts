import { joined } from 'belfry';
import { map } from 'rxjs';
import { expect, it } from 'vitest';
import { logOf, own } from '../../support/helpers';
import { startApp } from '../support/app';
import { until } from '../support/processes';

/** Returns one log of what `joined` says and of the lines that `stream` delivers. */
function watch(stream) {
  const log = logOf(joined(stream));
  const next = (line) => log.push(line.text ?? line);
  return { log, subscription: own(stream.subscribe({ next, error: ({ code }) => log.push(code) })) };
}

/** What `joined` says of a hub's topics and events. */
export function joining(setup) {
  it("doesn't connect for a subscriber of joined", async () => {
    const { hub, room, statuses } = await startApp(setup);
    const logs = [room('a'), hub.event('said')].map((stream) => logOf(joined(stream)));
    expect([logs, statuses]).toEqual([[[false], [false]], ['idle']]);
  });

  it('has an event joined while the connection is open, until it is disposed', async () => {
    const { hub, drop } = await startApp(setup);
    const { log } = watch(hub.event('tick'));
    await hub.invoke('Burst', 1);
    await drop();
    expect(joined(hub.event('tick').withPriority(1).pipe(map(String)))).toBe(joined(hub.event('tick')));
    hub.dispose();
    expect(log).toEqual([false, true, 1, false, true, false, 'complete']);
  });

  it('has a topic joined from the reply to each join, until a cut or the last subscriber leaves', async () => {
    const { hub, server, room, serverHas, settle, drop } = await startApp(setup);
    const { log, subscription } = watch(room('slow'));
    await serverHas({ calls: ['Join slow'] });
    expect(log).toEqual([false]);
    await server.release();
    await hub.invoke('Say', 'slow', 'one');
    await drop();
    await settle();
    subscription.dispose();
    expect(log).toEqual([false, true, 'one', false, true, false]);
  });

  it('has a topic without ack joined from sending the join', async () => {
    const { server, room, open } = await startApp(setup);
    await open();
    expect(watch(room('slow', { ack: false })).log).toEqual([false, true]);
    await server.release();
  });

  it('has a second topic of a key joined at once', async () => {
    const { room, settle } = await startApp(setup);
    const first = watch(room('a'));
    await settle();
    const second = watch(room('a'));
    first.subscription.dispose();
    expect([first.log, second.log]).toEqual([
      [false, true, false],
      [false, true],
    ]);
  });

  it('never has a topic joined whose join is refused', async () => {
    const { room, settle } = await startApp(setup);
    const { log } = watch(room('vip'));
    await settle();
    expect(log).toEqual([false, 'remote']);
  });

  it('has a topic joined by a reply that comes after connectTimeout', async () => {
    const { server, room, open, codes } = await startApp(setup, { connectTimeout: 1000 });
    await open();
    const { log } = watch(room('slow'));
    await until(() => expect(codes()).toContain('request-timeout'));
    expect(log).toEqual([false]);
    await server.release();
    await until(() => expect(log).toEqual([false, true]));
  });

  it("doesn't take the reply to a join that was left for that of the next", async () => {
    const { server, room, open, serverHas, settle } = await startApp(setup, { client: setup.parallel });
    await open();
    const left = watch(room('a'));
    left.subscription.dispose();
    const { log } = watch(room('a', { subscribe: ['Join', 'slow', null] }));
    await serverHas({ calls: expect.arrayContaining(['Join a', 'Leave a', 'Join slow']) });
    expect([left.log, log]).toEqual([[false], [false]]);
    await server.release();
    await settle();
    expect([left.log, log]).toEqual([[false], [false, true]]);
  });

  it('has a topic not joined for a moment at a gap', async () => {
    const { server, room, settle } = await startApp(setup);
    const { log } = watch(room('a'));
    await settle();
    for (const seq of [1, 3]) await server.emit('said', { room: 'a', seq, text: `line ${seq}` });
    await until(() => expect(log).toEqual([false, true, 'line 1', false, true, 'line 3']));
  });
}
