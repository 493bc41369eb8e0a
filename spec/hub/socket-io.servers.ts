import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { pipeline } from 'node:stream';
import { createAdapter } from '@socket.io/redis-adapter';
import { createClient } from 'redis';
import { describe, expect, it, onTestFinished } from 'vitest';
import { logOf } from '../support/helpers';
import { common, cuts, faults } from './scenarios';
import { textsOf, watchHub } from './support/app';
import { startProcess, until } from './support/processes';
import { socketIo, startSocketIo } from './support/socket-io';
import { freePort } from '../support/free-port';

const manual = socketIo('reconnection: false', { reconnection: false });
const polling = socketIo('long polling', { transports: ['polling'] });

describe.each([manual, polling])('$name', common);

describe.each([
  socketIo('WebSockets'),
  manual,
  { ...polling, bytesBetweenCuts: 8000 },
  socketIo('state recovery', {}, { connectionStateRecovery: {} }),
])('$name', cuts);

const recovery = { connectionStateRecovery: {} };

describe.each([
  socketIo('WebSockets'),
  socketIo('state recovery', {}, recovery),
  socketIo('state recovery, reconnection: false', { reconnection: false }, recovery),
])('$name', faults);

it('follows its rooms to the other server behind the Redis adapter', async () => {
  const port = await freePort();
  const redis = await startProcess(
    'redis-server',
    ['--bind', '127.0.0.1', '--port', port, '--save', ''],
    /Ready to accept/,
  );
  onTestFinished(redis.stop);
  const lines = [];
  async function startNode() {
    const clients = await Promise.all([0, 1].map(() => createClient({ url: `redis://127.0.0.1:${port}` }).connect()));
    onTestFinished(() => Promise.all(clients.map((client) => client.close())));
    return startSocketIo({ lines, adapter: createAdapter(...clients) });
  }
  const [first, second] = [await startNode(), await startNode()];
  // A load balancer, which sends new connections to `target`.
  let target = first;
  const balancer = createServer((client) => pipeline(client, connect(target.port, '127.0.0.1'), client, () => {}));
  await once(balancer.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void balancer.close());
  const setup = socketIo('Redis');
  const { hub, room, settle, reaches } = watchHub(
    setup,
    setup.createClient(`http://127.0.0.1:${balancer.address().port}`),
    {},
  );
  const rooms = [logOf(room('a')), logOf(room('b'))];
  await settle();

  second.publish('a', 'through Redis');
  await until(() => expect(textsOf(rooms[0])).toEqual(['through Redis']));
  await first.stop();
  await reaches('reconnecting');
  second.publish('b', 'missed');
  const said = hub.invoke('Say', 'a', 'queued');
  target = second;
  await said;

  expect(rooms.map(textsOf)).toEqual([['through Redis', 'queued'], ['missed']]);
  expect(second.state().calls).toEqual(['Join a 1', 'Join b', 'Say a queued']);
});
