// What the logout scenarios share: a page with a login, and a server that knows the user by a cookie.
/* global app */
import { text } from 'node:stream/consumers';

/** In a page: logs in, and starts everything that acts for the user. Resolves once the tab has joined. */
function logIn({ name, user, ownSocket }) {
  const { EventSocket, Outbox, SharedScope } = app.modules;
  document.cookie = `user=${user}`;
  app.scope = new SharedScope(name);
  const joining = app.join({ name: `${name}:${user}`, takeOverAfter: 600_000 });
  const send = async (note, { signal }) => {
    const response = await fetch('/notes', { method: 'POST', body: note, signal });
    if (!response.ok) throw new Error('Unavailable');
  };
  app.scope.add(app.chat);
  app.outbox = app.scope.add(new Outbox(`${name}:${user}`, send, { retry: { minDelay: 20, maxDelay: 50 } }));
  if (ownSocket) {
    // This socket never connects, and tries again as soon as its page wakes.
    const getUrl = () => Promise.reject(new Error(`${(app.attempts ??= []).push(document.cookie)}`));
    app.scope.add(new EventSocket(getUrl, { retry: { minDelay: 600_000, maxDelay: 600_000 } })).open();
  }
  return joining;
}

/** Serves `/notes`, which refuses every note until `notes.isUp` is set. */
export function serveLogins({ name, open, routes }) {
  const notes = { isUp: false, refused: 0, saved: [] };
  routes.set('/notes', async (request, response) => {
    const { isUp } = notes;
    const note = await text(request).catch(() => {});
    if (isUp && note) notes.saved.push(`${note} as ${request.headers.cookie}`);
    else notes.refused++;
    response.writeHead(isUp ? 204 : 503).end();
  });
  return {
    notes,
    /** Logs in, in `tab` or a new one, and returns the tab. */
    async logIn(user, tab, options) {
      tab ??= await open();
      await tab.run(logIn, { name, user, ...options });
      return tab;
    },
  };
}

export const hasEnded = (tab) => tab.run(() => app.scope.disposed);
export const addNote = (tab, note) => tab.run((note) => app.outbox.add(note), note);
