import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { own } from '../../support/helpers';
import { until } from '../support/processes';
import { startLoggedIn } from './logins';

const RUNS = Number(process.env.BELFRY_FAULT_RUNS ?? 4);
const ROOMS = ['a', 'b', 'c'];
const FAULTS = ['cut', 'cutOnlyClient', 'cutOnlyServer', 'timeOut', 'hangToken', 'delayToken', 'kick'];
const USES = ['close', 'open', 'open', 'reconnect', 'changeUser', 'toggleRoom', 'toggleRoom', 'act', 'act', 'act'];

const step = fc.record({
  action: fc.constantFrom(...FAULTS, ...USES),
  room: fc.constantFrom(...ROOMS),
  pause: fc.constantFrom(0, 0, 1, 5, 20, 50),
});

/** Mixes faults with the app's own use of a hub. The seed fixes the steps, and the machine decides how they overlap. */
export function faults(setup) {
  const seeds = Array.from({ length: RUNS }, (_, index) => index + 1);

  it.each(seeds)('keeps users and rooms apart through mixed faults, and recovers (seed %i)', async (seed) => {
    const app = await startLoggedIn(setup, { connectTimeout: 500, closeWhenIdle: Infinity });
    const { hub, server, network, login, errors } = app;
    const rooms = new Map();
    const expectedCalls = [];
    const foreignSecrets = [];
    let isClosedByApp = false;
    own(hub.event('secret').subscribe(({ owner }) => owner === login.user || foreignSecrets.push(owner)));

    function replaceNextToken(getToken) {
      login.getToken = () => ((login.getToken = () => login.user), getToken(login.user));
    }
    const actions = {
      cut: network.cut,
      cutOnlyClient: () => network.cutOnly('client'),
      cutOnlyServer: () => network.cutOnly('server'),
      timeOut: network.timeOut,
      hangToken: () => replaceNextToken(() => new Promise(() => {})),
      delayToken: () => replaceNextToken((user) => sleep(30, user)),
      kick: () => server.kick(),
      close: () => ((isClosedByApp = true), hub.close()),
      open: () => ((isClosedByApp = false), hub.open()),
      reconnect: () => hub.reconnect(),
      changeUser(_, index) {
        actions.close();
        login.user = `user-${index}`;
        actions.open();
      },
      toggleRoom(name) {
        rooms.get(name)?.subscription.dispose();
        if (rooms.delete(name)) return;
        const texts = [];
        rooms.set(name, { texts, subscription: own(app.room(name).subscribe(({ text }) => texts.push(text))) });
      },
      act(name, index) {
        if (!rooms.has(name)) actions.toggleRoom(name);
        expectedCalls.push(`Act ${index} ${login.user} ${name}`);
        hub.send('Act', `${index}`, name);
      },
    };
    await app.open();
    for (const [index, { action, room, pause }] of fc.sample(step, { seed, numRuns: 60, unbiased: true }).entries()) {
      await actions[action](room, index);
      if (pause) await sleep(pause);
    }

    login.getToken = () => login.user;
    network.timeOut();
    // A kick may still be on its way, so the hub may close at any moment of this check.
    await until(async () => {
      if (hub.status.value === 'closed') {
        if (!isClosedByApp) expect(errors.map(({ code }) => code)).toContain('gave-up');
        errors.length = 0;
        actions.open();
      }
      expect(await hub.with({ timeout: 2000 }).invoke('Who')).toBe(login.user);
    });
    actions.act('a', 'last');
    await app.settle();
    // With stateful reconnect, the server waits a while for the connections that it has lost.
    if (!setup.isStateful) await app.serverHas({ open: 1 });
    for (const name of rooms.keys()) await server.publish(name, 'the end');
    await until(() => expect([...rooms.values()].map(({ texts }) => texts)).toEqual([...rooms].map(() => ['the end'])));

    const acts = (await app.calls()).filter((call) => call.startsWith('Act'));
    expect(acts).not.toEqual([]);
    expect(acts.filter((call) => !expectedCalls.includes(call))).toEqual([]);
    expect([foreignSecrets, hub.status.value]).toEqual([[], 'open']);
  });
}
