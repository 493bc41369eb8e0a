import 'zone.js/node';
import { expect, it } from 'vitest';
import { createSocket, startServer, until } from '../server';

it("keeps no timer in the app's zone, and notifies subscribers there, also after a reconnection", async () => {
  const server = await startServer((message, peer) => peer.send(JSON.stringify(message)));
  const [timers, zones] = [[], new Set()];
  const app = Zone.root.fork({
    name: 'app',
    onScheduleTask(delegate, _, target, task) {
      if (task.type === 'macroTask') timers.push(task.source);
      return delegate.scheduleTask(target, task);
    },
  });
  const { socket, codes } = createSocket(server.url, {
    heartbeat: { message: 'ping', interval: 5 },
    closeWhenIdle: 1e6,
  });
  app.run(() => {
    socket.open();
    for (const name of ['messages', 'status', 'errors'])
      socket[name].subscribe(() => zones.add(`${name} in ${Zone.current.name}`));
  });
  await until(() => expect(server.received[0]).toContain('ping'));
  server.peer.terminate();
  await until(() => expect(server.received[1]).toContain('ping'));
  server.peer.send('{');
  await until(() => expect(codes()).toContain('decode'));
  app.run(() => socket.close());
  expect([timers, [...zones].sort()]).toEqual([[], ['errors in app', 'messages in app', 'status in app']]);
});
