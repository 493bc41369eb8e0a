import { expect, it, vi } from 'vitest';
import { logOf, own, sleep, throwing } from '../../support/helpers';
import { takeReports } from '../../support/reports';
import { failureOf, startApp, textsOf, watchHub } from '../support/app';
import { until } from '../support/processes';

export function connecting(setup) {
  it('starts nothing until it is used', async () => {
    const { hub, client, room, statuses } = await startApp(setup);
    hub.event('said');
    room('lobby');
    await sleep();
    expect([statuses, setup.isStopped(client)]).toEqual([['idle'], true]);
  });

  it.each([
    ['open', ({ hub }) => hub.open()],
    ['event', ({ hub }) => logOf(hub.event('said'))],
    ['topic', ({ room }) => logOf(room('lobby'))],
    ['send', ({ hub }) => hub.send('Echo', 1)],
    ['invoke', ({ hub }) => hub.invoke('Echo', 1)],
    ['handle', ({ hub }) => own(hub.handle('question', () => 1))],
  ])('connects once, on the first %s', async (_, use) => {
    const app = await startApp(setup);
    await use(app);
    await app.serverHas({ made: 1, open: 1 });
    await app.settle();
    expect([app.statuses, app.errors]).toEqual([['idle', 'connecting', 'open'], []]);
  });

  it('takes over a client that is connected already', async () => {
    const { client, settle, serverHas, errors } = await startApp(setup);
    await setup.startClient(client);
    await settle();
    await serverHas({ made: 1, open: 1 });
    expect(errors).toEqual([]);
  });

  it('takes over a client that is still connecting', async () => {
    const { client, settle, serverHas, errors } = await startApp(setup);
    await Promise.all([setup.startClient(client), settle()]);
    await serverHas({ made: 1, open: 1 });
    expect(errors).toEqual([]);
  });

  it('retries a first start that fails', async () => {
    const { hub, network, codes, statuses, goOnline } = await startApp(setup);
    network.goOffline();
    const reply = hub.invoke('Echo', 'late');
    await until(() => expect(codes().slice(0, 2)).toEqual(['connect', 'connect']));
    await goOnline();
    expect([await reply, statuses]).toEqual(['late', ['idle', 'connecting', 'reconnecting', 'open']]);
  });

  it('reconnects after each cut', async () => {
    const { open, drop, settle, statuses } = await startApp(setup);
    await open();
    await drop();
    await drop();
    await settle();
    expect(statuses).toEqual(['idle', 'connecting', 'open', 'reconnecting', 'open', 'reconnecting', 'open']);
  });

  it('gives up an attempt after connectTimeout, and tries again', async () => {
    const { hub, network, codes, settle, serverHas } = await startApp(setup, { connectTimeout: 400 });
    network.stall();
    hub.open();
    await until(() => expect(codes()).toContain('connect-timeout'));
    network.cut();
    network.goOnline();
    await settle();
    await serverHas({ open: 1 });
  });

  it('makes a new connection on reconnect(), and joins again', async () => {
    const { hub, server, room, settle, serverHas, errors } = await startApp(setup);
    const lines = logOf(room('lobby'));
    await settle();
    hub.reconnect();
    await serverHas({ made: 2, open: 1, calls: ['Join lobby', 'Join lobby'] });
    await server.publish('lobby', 'one');
    await until(() => expect([textsOf(lines), errors]).toEqual([['one'], []]));
  });

  it('stays closed after close(), until open()', async () => {
    const { hub, client, open, serverHas, codes } = await startApp(setup);
    await open();
    hub.close();
    await serverHas({ open: 0 });
    await until(() => expect(setup.isStopped(client)).toBe(true));
    expect([hub.status.value, hub.send('Echo', 1), codes()]).toEqual(['closed', false, ['closed']]);
    expect(await failureOf(hub.invoke('Echo', 1))).toMatchObject({ name: 'SocketError', code: 'closed' });
    await open();
    await serverHas({ made: 2, open: 1 });
  });

  it('ends with one connection when it is closed and opened in quick succession', async () => {
    const { hub, open, serverHas, errors } = await startApp(setup);
    for (const pause of [() => {}, () => {}, sleep, open, () => {}, sleep]) {
      hub.open();
      await pause();
      hub.close();
    }
    await open();
    await serverHas({ open: 1 });
    expect(errors).toEqual([]);
  });

  it('stops the client when it is closed during a reconnect', async () => {
    const { hub, client, open, goOffline } = await startApp(setup);
    await open();
    await goOffline();
    hub.close();
    await until(() => expect([hub.status.value, setup.isStopped(client)]).toEqual(['closed', true]));
  });

  it('disconnects after closeWhenIdle, and connects again on the next use', async () => {
    const { room, settle, reaches, serverHas } = await startApp(setup, { closeWhenIdle: 10 });
    const subscription = room('lobby').subscribe();
    await settle();
    subscription.dispose();
    await reaches('idle');
    await serverHas({ made: 1, open: 0 });
    logOf(room('kitchen'));
    await serverHas({ made: 2, open: 1 });
  });

  it('completes its streams and rejects its calls on disposal', async () => {
    const { hub, client, room, settle, serverHas, errors } = await startApp(setup);
    const logs = [logOf(hub.event('tick')), logOf(room('lobby'))];
    await settle();
    const held = failureOf(hub.invoke('Hold'));
    await serverHas({ calls: ['Join lobby', 'Hold'] });
    hub.dispose();
    expect([logs, errors, (await held).code]).toEqual([[['complete'], ['complete']], ['complete'], 'closed']);
    await until(() => expect(setup.isStopped(client)).toBe(true));
    expect(logOf(hub.event('tick'))).toEqual(['complete']);
  });

  // A start takes several round trips. Each case disposes the hub just before one more chunk is passed on.
  it.each([0, 1, 2, 3, 4, 5, 6])('leaves no connection and no error when disposed after %i chunks', async (count) => {
    let chunks = 0;
    function relay(chunk, link) {
      if (++chunks === count) app.hub.dispose();
      link.write(chunk);
    }
    const app = await startApp(setup, { relay });
    logOf(app.room('lobby'));
    if (!count) app.hub.dispose();
    await app.reaches('closed');
    await until(() => expect(setup.isStopped(app.client)).toBe(true));
    await app.serverHas({ open: 0 });
    expect(app.errors).toEqual(['complete']);
  });

  it('lets a new hub use the client of one that was just disposed', async () => {
    const first = await startApp(setup);
    first.hub.open();
    first.hub.dispose();
    const second = watchHub(setup, first.client, first);
    await second.open();
    second.hub.dispose();
    const third = watchHub(setup, first.client, first);
    await third.open();
    await third.serverHas({ open: 1 });
    expect([second.errors, third.errors]).toEqual([['complete'], []]);
  });

  it('stays connected for the second of two hubs that share a client', async () => {
    const first = await startApp(setup);
    const second = watchHub(setup, first.client, first);
    await Promise.all([first.open(), second.open()]);
    first.hub.dispose();
    await second.settle();
    await second.serverHas({ made: 1, open: 1 });
    second.hub.dispose();
    await second.serverHas({ made: 1, open: 0 });
  });

  it('leaves its rooms when it is disposed and another hub keeps the client', async () => {
    const first = await startApp(setup);
    const second = watchHub(setup, first.client, first);
    first.room('lobby').subscribe();
    await Promise.all([first.open(), second.open()]);
    first.hub.dispose();
    await second.serverHas({ calls: ['Join lobby', 'Leave lobby'], open: 1 });
  });

  it.each(['connecting', 'open', 'reconnecting'])('can be disposed by a subscriber of status %s', async (status) => {
    const { hub, client, network, statuses, reaches } = await startApp(setup);
    hub.status.subscribe((current) => {
      if (current === status) hub.dispose();
      else if (current === 'open') network.goOffline();
    });
    hub.open();
    await reaches('closed');
    await until(() => expect(setup.isStopped(client)).toBe(true));
    expect(statuses.filter((each) => each !== 'closed').slice(-2)).toEqual([status, 'complete']);
  });

  it('goes on when a subscriber of status throws', async () => {
    const { hub, open, drop, settle } = await startApp(setup);
    const error = new Error('broken view');
    hub.status.subscribe((status) => status === 'open' && throwing(error)());
    await open();
    await drop();
    await settle();
    expect(await takeReports()).toEqual([error, error]);
  });

  it('closes when idle for 5 seconds, unless open() was called', async () => {
    const [forgotten, opened] = [await startApp(setup), await startApp(setup)];
    const subscriptions = [forgotten, opened].map(({ hub }) => hub.event('tick').subscribe());
    await Promise.all([forgotten.settle(), opened.open()]);
    vi.useFakeTimers();
    own(() => void vi.useRealTimers());
    const statusesAfter = (ms) => vi.advanceTimersByTime(ms) && [forgotten, opened].map(({ hub }) => hub.status.value);
    subscriptions.forEach((subscription) => subscription.dispose());
    expect([statusesAfter(4999), statusesAfter(1)]).toEqual([
      ['open', 'open'],
      ['idle', 'open'],
    ]);
    vi.useRealTimers();
  });
}

/** For a client that doesn't reconnect by itself, so that the hub's `retry` decides. */
export function retrying(setup) {
  it('gives up after retry.maxAttempts, and keeps the queue for open()', async () => {
    const { hub, network, codes, reaches, open, calls } = await startApp(setup, { retry: { maxAttempts: 2 } });
    network.goOffline();
    hub.send('Say', 'lobby', 'kept');
    await reaches('closed');
    expect(codes()).toEqual(['connect', 'connect', 'connect', 'gave-up']);
    network.goOnline();
    await open();
    expect(await calls()).toEqual(['Say lobby kept']);
  });

  it('gives up when retry.when returns false', async () => {
    const { network, open, reaches, codes } = await startApp(setup, { retry: { when: () => false } });
    await open();
    network.goOffline();
    await reaches('closed');
    expect(codes()).toEqual(['gave-up']);
  });

  it('retries when retry.when throws', async () => {
    const { open, drop, codes } = await startApp(setup, { retry: { when: throwing(new Error('broken')) } });
    await open();
    await drop();
    expect(codes()).toContain('retry-when');
  });

  it('retries at once when the browser comes online', async () => {
    const window = new EventTarget();
    for (const name of ['addEventListener', 'removeEventListener']) vi.stubGlobal(name, window[name].bind(window));
    own(() => void vi.unstubAllGlobals());
    const { network, open, goOffline, reaches } = await startApp(setup, { retry: { minDelay: 1e6, maxDelay: 1e6 } });
    await open();
    await goOffline();
    network.goOnline();
    window.dispatchEvent(new Event('online'));
    await reaches('open');
  });
}
