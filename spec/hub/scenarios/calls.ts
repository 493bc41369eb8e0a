import { getEventListeners } from 'node:events';
import { expect, it } from 'vitest';
import { failureOf, startApp } from '../support/app';

export function calls(setup) {
  it("resolves each call to the server's result", async () => {
    const { hub } = await startApp(setup);
    const values = [0, '', false, null, 'é€', [1, 2], { nested: { a: 1 } }];
    expect(await Promise.all(values.map((value) => hub.invoke('Echo', value)))).toEqual(values);
  });

  it('sends what was queued offline once and in order, after the joins', async () => {
    const { hub, room, open, goOffline, goOnline, settle, calls } = await startApp(setup);
    await open();
    await goOffline();
    const results = [hub.send('Say', 'a', '1'), hub.invoke('Say', 'a', '2'), hub.send('Say', 'a', '3')];
    for (const name of ['a', 'b']) room(name).subscribe();
    await goOnline();
    await settle();
    expect(await Promise.all(results)).toEqual([true, 2, true]);
    expect(await calls()).toEqual(['Join a', 'Join b', 'Say a 1', 'Say a 2', 'Say a 3']);
  });

  it('sends the queue before a call that a subscriber of status makes', async () => {
    const { hub, settle, calls, reaches } = await startApp(setup);
    hub.status.subscribe((status) => status === 'open' && hub.send('Say', 'a', 'second'));
    hub.send('Say', 'a', 'first');
    await reaches('open');
    await settle();
    expect(await calls()).toEqual(['Say a first', 'Say a second']);
  });

  it('rejects a call that is in flight at a cut, and never sends it again', async () => {
    const { hub, serverHas, drop, settle, calls } = await startApp(setup);
    const failure = failureOf(hub.invoke('Hold'));
    await serverHas({ calls: ['Hold'] });
    await drop();
    await settle();
    expect([(await failure).code, await calls()]).toEqual(['closed', ['Hold']]);
  });

  it("sends a call again on the next connection with whenDisconnected: 'resend'", async () => {
    const { hub, server, serverHas, drop } = await startApp(setup);
    const reply = hub.with({ whenDisconnected: 'resend' }).invoke('Hold');
    await serverHas({ calls: ['Hold'] });
    await drop();
    await serverHas({ calls: ['Hold', 'Hold'] });
    await server.release();
    expect(await reply).toBe('released');
  });

  it("doesn't queue a call with whenDisconnected: 'reject'", async () => {
    const { hub, open, goOffline, goOnline, settle, calls } = await startApp(setup);
    await open();
    await goOffline();
    const error = await failureOf(hub.with({ whenDisconnected: 'reject' }).invoke('Say', 'a', 'never'));
    await goOnline();
    await settle();
    expect([error.code, await calls()]).toEqual(['closed', []]);
  });

  it('takes a call out of the queue when it times out or is aborted', async () => {
    const { hub, network, goOnline, settle, calls } = await startApp(setup);
    network.goOffline();
    const controller = new AbortController();
    const failures = [{ timeout: 5 }, { signal: controller.signal }, { signal: AbortSignal.abort('early') }].map(
      (options) => failureOf(hub.with(options).invoke('Say', 'a', 'never')),
    );
    controller.abort('late');
    expect(await Promise.all(failures)).toMatchObject([{ code: 'request-timeout' }, 'late', 'early']);
    await goOnline();
    await settle();
    expect(await calls()).toEqual([]);
  });

  it('ignores the reply to a call that was aborted in flight, and leaves no listener on a signal', async () => {
    const { hub, server, serverHas, errors } = await startApp(setup);
    const [aborted, kept] = [new AbortController(), new AbortController()];
    const failure = failureOf(hub.with({ signal: aborted.signal }).invoke('Hold'));
    await serverHas({ calls: ['Hold'] });
    aborted.abort('enough');
    await server.release();
    expect(await hub.with({ signal: kept.signal }).invoke('Echo', 1)).toBe(1);
    expect([await failure, getEventListeners(kept.signal, 'abort'), errors]).toEqual(['enough', [], []]);
  });

  it('refuses calls beyond queueLimit', async () => {
    const { hub, codes, serverHas } = await startApp(setup, { queueLimit: 2 });
    const accepted = ['1', '2', '3'].map((text) => hub.send('Say', 'a', text));
    const error = await failureOf(hub.invoke('Say', 'a', '4'));
    expect([accepted, codes(), error.code]).toEqual([[true, true, false], ['queue-full'], 'queue-full']);
    await serverHas({ calls: ['Say a 1', 'Say a 2'] });
  });

  it('returns the queued calls from close(), and rejects those that wait for a result', async () => {
    const { hub } = await startApp(setup);
    hub.send('Say', 'a', 'unsent');
    const failure = failureOf(hub.invoke('Echo', 1));
    expect(hub.close()).toContainEqual(['Say', 'a', 'unsent']);
    expect((await failure).code).toBe('closed');
  });

  it("fails only the call whose argument can't be encoded", async () => {
    const { hub, codes, settle, calls, statuses } = await startApp(setup);
    hub.send('Echo', 1n);
    const failure = failureOf(hub.invoke('Echo', 1n));
    hub.send('Say', 'a', 'after');
    await settle();
    expect([codes(), (await failure).code, await calls()]).toEqual([['encode'], 'encode', ['Say a after']]);
    hub.send('Echo', 1n);
    await settle();
    expect([codes(), statuses]).toEqual([
      ['encode', 'encode'],
      ['idle', 'connecting', 'open'],
    ]);
  });
}
