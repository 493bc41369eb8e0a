import { expect, it } from 'vitest';
import { logOf } from '../../support/helpers';
import { failureOf, startApp, textsOf } from '../support/app';

/** The order of joins, leaves and the calls that have to wait. */
export function order(setup) {
  /** The hub is in the room 'a', and has lost its connection. */
  async function startOffline() {
    const app = await startApp(setup);
    const inA = app.room('a').subscribe();
    await app.settle();
    await app.goOffline();
    async function callsOnceOnline() {
      await app.goOnline();
      await app.settle();
      await app.settle();
      return (await app.calls()).slice(1);
    }
    return { ...app, inA, callsOnceOnline };
  }

  it("leaves a room after the calls that wait for another room's join, and then joins the next", async () => {
    const { hub, server, room, settle, calls } = await startApp(setup);
    const inA = room('a').subscribe();
    await settle();
    logOf(room('slow'));
    hub.send('Say', 'a', 'bye');
    inA.dispose();
    logOf(room('b'));
    const said = hub.invoke('Say', 'b', 'hello');
    await server.release();
    await said;
    expect(await calls()).toEqual(['Join a', 'Join slow', 'Say a bye', 'Leave a', 'Join b', 'Say b hello']);
  });

  it('gets the whole history of a room that it enters again while its leave is waiting', async () => {
    const { hub, server, room, settle, errors } = await startApp(setup);
    const inA = room('a').subscribe();
    await hub.invoke('Say', 'a', 'one');
    logOf(room('slow'));
    hub.send('Say', 'a', 'two');
    inA.dispose();
    const lines = logOf(room('a'));
    await server.release();
    await settle();
    expect([textsOf(lines), errors]).toEqual([['one', 'two'], []]);
  });

  it('joins a room that was left offline again, for the calls that were made in it', async () => {
    const { hub, room, inA, callsOnceOnline } = await startOffline();
    hub.send('Say', 'a', 'bye');
    inA.dispose();
    room('passed').subscribe().dispose();
    logOf(room('b'));
    expect(await callsOnceOnline()).toEqual(['Join a', 'Say a bye', 'Leave a', 'Join b']);
  });

  it("doesn't join a room that was left offline, once its call has timed out", async () => {
    const { hub, room, inA, callsOnceOnline } = await startOffline();
    const failure = failureOf(hub.with({ timeout: 1 }).invoke('Say', 'a', 'never'));
    inA.dispose();
    logOf(room('b'));
    await failure;
    expect(await callsOnceOnline()).toEqual(['Join b']);
  });

  it('joins once for a room that is entered, left and entered again around a call, before it could be joined', async () => {
    const { hub, room, callsOnceOnline } = await startOffline();
    const first = room('b').subscribe();
    hub.send('Say', 'b', 'hello');
    first.dispose();
    logOf(room('b'));
    expect(await callsOnceOnline()).toEqual(['Join a', 'Join b', 'Say b hello']);
  });

  it('returns no leave from close(), and joins no room that was left when it opens again', async () => {
    const { hub, inA, network, callsOnceOnline } = await startOffline();
    hub.send('Say', 'a', 'bye');
    inA.dispose();
    expect(hub.close()).toEqual([['Say', 'a', 'bye']]);
    network.goOnline();
    hub.open();
    expect(await callsOnceOnline()).toEqual([]);
  });
}
