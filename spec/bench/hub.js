// The client's side of sections/hubs.js. It runs in a process of its own, so that the server's CPU time doesn't count.
import { HttpTransportType, HubConnectionBuilder, LogLevel } from '@microsoft/signalr';
import { fromSignalR, fromSocketIo } from 'belfry/hub';
import { io } from 'socket.io-client';

const MESSAGES = 2000;

const clients = {
  SignalR: {
    create: (url) =>
      new HubConnectionBuilder()
        .withUrl(url, { transport: HttpTransportType.WebSockets, skipNegotiation: true })
        .configureLogging(LogLevel.None)
        .build(),
    toHub: fromSignalR,
    start: (connection) => connection.start(),
    invoke: (connection, ...call) => connection.invoke(...call),
  },
  'Socket.IO': {
    create: (url) => io(url, { transports: ['websocket'], autoConnect: false, forceNew: true }),
    toHub: fromSocketIo,
    start: (socket) => socket.connect(),
    invoke: (socket, ...call) => socket.emitWithAck(...call),
  },
};

/**
 * Runs the jobs in turns, and returns the median CPU time of each, in ns for each of its `count` units. The best time
 * would mislead, since a turn is cheaper when the messages happen to arrive in larger chunks.
 */
async function compare(rounds, jobs) {
  const samples = jobs.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, { count, run }] of jobs.entries()) {
      const before = process.cpuUsage();
      await run();
      const { user, system } = process.cpuUsage(before);
      samples[index].push(((user + system) * 1000) / count);
    }
  }
  return samples.map((times) => times.sort((a, b) => a - b)[rounds >> 1]);
}

/** A job in which the server sends `MESSAGES` lines to `rooms` rooms. `listen` gets the handler that counts them. */
function receiving(listen, invoke, rooms = 1) {
  let received = 0;
  listen(() => void received++);
  async function run() {
    received = 0;
    await invoke('Burst', MESSAGES, rooms);
    if (received !== MESSAGES) throw new Error(`Received ${received} of ${MESSAGES} messages`);
  }
  return { count: MESSAGES, run };
}

const roomOf = (hub, room) =>
  hub.topic('said', {
    key: room,
    subscribe: ['Echo', room],
    unsubscribe: ['Echo', room],
    match: (line) => line.room === room,
  });
const times = (count, create) => Array.from({ length: count }, (_, index) => create(index));

export async function receive({ name, url }) {
  const { create, toHub, start, invoke } = clients[name];
  const bare = create(url);
  const [events, topics] = [toHub(create(url)), toHub(create(url))];
  await start(bare);
  return compare(151, [
    receiving(
      (handler) => bare.on('said', handler),
      (...call) => invoke(bare, ...call),
    ),
    receiving(
      (handler) => events.event('said').subscribe(handler),
      (...call) => events.invoke(...call),
    ),
    receiving(
      (handler) => roomOf(topics, 'room 0').subscribe(handler),
      (...call) => topics.invoke(...call),
    ),
  ]);
}

export function call({ name, url }) {
  const hub = clients[name].toHub(clients[name].create(url));
  async function run(pending) {
    for (let done = 0; done < 10_000; done += pending)
      await Promise.all(times(pending, (index) => hub.invoke('Echo', index)));
  }
  return compare(
    9,
    [1000, 10_000].map((pending) => ({ count: 10_000, run: () => run(pending) })),
  );
}

export function join({ name, url }) {
  const hub = clients[name].toHub(clients[name].create(url));
  async function run(topics) {
    for (let done = 0; done < 2000; done += topics) {
      const subscriptions = times(topics, (index) => roomOf(hub, `room ${index}`).subscribe());
      await hub.invoke('Echo', 0);
      for (const subscription of subscriptions) subscription.dispose();
      await hub.invoke('Echo', 0);
    }
  }
  return compare(
    9,
    [100, 1000].map((topics) => ({ count: 2000, run: () => run(topics) })),
  );
}

export function route({ name, url }) {
  return compare(
    21,
    [100, 1000].map((topics) => {
      const hub = clients[name].toHub(clients[name].create(url));
      const listen = (handler) => times(topics, (index) => roomOf(hub, `room ${index}`).subscribe(handler));
      return receiving(listen, (...call) => hub.invoke(...call), topics);
    }),
  );
}
