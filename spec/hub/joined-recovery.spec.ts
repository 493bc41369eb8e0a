import { joined } from 'belfry';
import { expect, it } from 'vitest';
import { logOf } from '../support/helpers';
import { startApp } from './support/app';
import { socketIo } from './support/socket-io';

const recovering = socketIo('state recovery', {}, { connectionStateRecovery: {} });

it("has a topic joined again after Socket.IO's state recovery, without a second join", async () => {
  const { hub, server, client, room, goOffline, goOnline, serverHas, settle, calls } = await startApp(recovering);
  const lobby = room('lobby');
  const log = logOf(joined(lobby));
  logOf(lobby);
  await hub.invoke('Say', 'lobby', 'one');
  await goOffline();
  await serverHas({ open: 0 });
  expect(log).toEqual([false, true, false]);
  server.publish('lobby', 'two');
  await goOnline();
  await settle();
  expect([client.recovered, log]).toEqual([true, [false, true, false, true]]);
  expect((await calls()).filter((call) => call.startsWith('Join'))).toHaveLength(1);
});
