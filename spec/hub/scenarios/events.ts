import { expect, it } from 'vitest';
import { deferred, logOf, own, throwing } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { startApp } from '../support/app';
import { until } from '../support/processes';

export function events(setup) {
  it('emits every event of a burst, in order', async () => {
    const { hub } = await startApp(setup);
    const ticks = logOf(hub.event('tick'));
    await hub.invoke('Burst', 10);
    expect(ticks).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
  });

  it('emits the event that the server sends first, on every connection', async () => {
    const { hub, settle, drop } = await startApp(setup);
    const greetings = logOf(hub.event('welcome'));
    await settle();
    await drop();
    await settle();
    expect(greetings).toEqual(['hello', 'hello']);
  });

  it('emits the one argument, or an array of several', async () => {
    const { hub, server, settle } = await startApp(setup);
    const payloads = logOf(hub.event('news'));
    await settle();
    for (const args of [[], [null], ['a'], [[1]], [1, 'b']]) await server.emit('news', ...args);
    await until(() => expect(payloads).toEqual([undefined, null, 'a', [1], [1, 'b']]));
  });

  it('notifies all subscribers of one event before the next event', async () => {
    const { hub } = await startApp(setup);
    const log = [];
    for (const name of ['a', 'b']) hub.event('tick').subscribe((tick) => log.push(name + tick));
    await hub.invoke('Burst', 2);
    expect(log).toEqual(['a1', 'b1', 'a2', 'b2']);
  });

  it('reports a subscriber that throws, and keeps notifying it and the others', async () => {
    const { hub } = await startApp(setup);
    const error = new Error('broken view');
    hub.event('tick').subscribe(throwing(error));
    const ticks = logOf(hub.event('tick'));
    await hub.invoke('Burst', 2);
    expect([ticks, await takeReports()]).toEqual([
      [1, 2],
      [error, error],
    ]);
  });

  it('emits nothing more once a subscriber has disposed the hub', async () => {
    const { hub, reaches } = await startApp(setup);
    const ticks = logOf(hub.event('tick'));
    hub.event('tick').subscribe((tick) => tick === 2 && hub.dispose());
    hub.send('Burst', 5);
    await reaches('closed');
    expect(ticks).toEqual([1, 2, 'complete']);
  });

  it("leaves the client's other listeners in place", async () => {
    const { hub, client, open } = await startApp(setup);
    const ticks = [];
    client.on('tick', (tick) => void ticks.push(tick));
    await open();
    hub.event('tick').subscribe().dispose();
    await hub.invoke('Burst', 2);
    expect(ticks).toEqual([1, 2]);
  });

  it('replies to the server with the result of a handler, across connections', async () => {
    const { hub, server, settle, drop } = await startApp(setup);
    own(hub.handle('add', (a, b) => a + b));
    own(hub.handle('confirm', async () => false));
    await settle();
    expect(await server.ask('add', 1, 2)).toEqual({ result: 3 });
    await drop();
    await settle();
    expect(await server.ask('confirm')).toEqual({ result: false });
  });

  it('replies although the event has subscribers too', async () => {
    const { hub, server, settle } = await startApp(setup);
    const before = logOf(hub.event('double'));
    own(hub.handle('double', (number) => number * 2));
    await settle();
    expect([await server.ask('double', 4), before]).toEqual([{ result: 8 }, [4]]);
  });

  it('replies although the event got its subscribers after the handler', async () => {
    const { hub, server, settle } = await startApp(setup);
    own(hub.handle('double', (number) => number * 2));
    const after = logOf(hub.event('double'));
    await settle();
    expect([await server.ask('double', 4), after]).toEqual([{ result: 8 }, [4]]);
  });

  it('replies with the latest handler that has not been disposed', async () => {
    const { hub, server, settle } = await startApp(setup);
    own(hub.handle('name', () => 'old'));
    const latest = hub.handle('name', () => 'new');
    await settle();
    expect(await server.ask('name')).toEqual({ result: 'new' });
    latest.dispose();
    expect(await server.ask('name')).toEqual({ result: 'old' });
  });

  it("doesn't send a late result over the next connection", async () => {
    const { hub, server, settle, drop } = await startApp(setup);
    const results = [deferred(), deferred()];
    let count = 0;
    own(hub.handle('choose', () => results[count++].promise));
    await settle();
    void server.ask('choose').catch(() => {});
    await until(() => expect(count).toBe(1));
    await drop();
    await settle();
    const second = server.ask('choose');
    await until(() => expect(count).toBe(2));
    results[0].resolve('old');
    await settle();
    results[1].resolve('new');
    expect(await second).toEqual({ result: 'new' });
  });
}
