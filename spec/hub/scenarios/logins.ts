import { expect, it } from 'vitest';
import { deferred, logOf } from '../../support/helpers';
import { startApp, watchHub } from '../support/app';
import { until } from '../support/processes';

const never = () => new Promise(() => {});

/** An app whose client gets its token from `login.getToken`, which returns `login.user` unless a test replaces it. */
export async function startLoggedIn(setup, { client, ...options } = {}) {
  const login = { user: 'ann', getToken: () => login.user };
  const app = await startApp(setup, { client: { ...setup.withToken(() => login.getToken()), ...client }, ...options });
  return { ...app, login, who: () => app.hub.invoke('Who') };
}

/** Tokens and changes of user, on a real server. */
export function logins(setup) {
  it.each([
    ['close()', ({ hub }) => void (hub.close(), hub.open())],
    ['reconnect()', ({ hub }) => hub.reconnect()],
    ['dispose()', (app) => (app.hub.dispose(), watchHub(setup, app.client, app))],
  ])('gives the next user nothing of a session that had a cut and ended with %s', async (_, end) => {
    const app = await startLoggedIn(setup);
    const room = app.room('private').subscribe();
    await app.hub.invoke('Say', 'private', 'one');
    await app.goOffline();
    await app.serverHas({ open: 0 });
    await app.goOnline();
    room.dispose();

    app.login.user = 'bob';
    const { hub } = end(app) ?? app;
    const [lines, secrets] = [logOf(hub.event('said')), logOf(hub.event('secret'))];
    await hub.invoke('Say', 'private', 'two');
    expect([await hub.invoke('Who'), lines, secrets]).toEqual(['bob', [], [{ owner: 'bob' }]]);
  });

  it('gives the next user nothing of a session that was closed as idle during a cut', async () => {
    const app = await startLoggedIn(setup, { closeWhenIdle: 0 });
    const room = app.room('private').subscribe();
    await app.hub.invoke('Say', 'private', 'one');
    await app.goOffline();
    await app.serverHas({ open: 0 });
    room.dispose();
    await app.reaches('idle');
    app.network.goOnline();
    app.login.user = 'bob';
    expect(await app.who()).toBe('bob');
  });

  it.each(['close', 'reconnect'])('uses no token that was asked for before %s()', async (method) => {
    const { hub, login, who, errors } = await startLoggedIn(setup);
    const [asked, token] = [deferred(), deferred()];
    let count = 0;
    login.getToken = () => (++count < (setup.tokensPerStart ?? 1) ? 'ann' : (asked.resolve(), token.promise));
    const secrets = logOf(hub.event('secret'));
    await asked.promise;

    login.getToken = () => 'bob';
    hub[method]();
    hub.open();
    token.resolve('ann');
    expect([await who(), secrets, errors]).toEqual(['bob', [{ owner: 'bob' }], []]);
  });

  it.each([
    ['never answers', never, 'connect-timeout'],
    ['rejects', () => Promise.reject(new Error('No token')), 'connect'],
  ])('reports a token that %s, and retries, at first and after a cut', async (_, fail, code) => {
    const { login, network, who, codes, errors, reaches } = await startLoggedIn(setup, { connectTimeout: 1000 });
    function failOnce() {
      errors.length = 0;
      login.getToken = () => ((login.getToken = () => 'ann'), fail());
    }
    failOnce();
    expect([await who(), codes()[0]]).toEqual(['ann', code]);

    failOnce();
    network.cut();
    await until(() => expect(codes()).toContain(code));
    await reaches('open');
    expect(await who()).toBe('ann');
  });

  it('reports a reconnection that the network never answers, and retries', async () => {
    const { network, open, codes, settle } = await startLoggedIn(setup, { connectTimeout: 1000 });
    await open();
    network.stall();
    network.cut();
    await until(() => expect(codes()).toContain('connect-timeout'));
    network.cut();
    network.goOnline();
    await settle();
  });
}
