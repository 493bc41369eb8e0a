import { once } from 'node:events';
import { createServer } from 'node:http';
import { fromSocketIo } from 'belfry/hub';
import { Server } from 'socket.io';
import { io } from 'socket.io-client';
import { deferred, own } from '../../support/helpers';

/** Has the same methods and controls as the server in signalr-server. `lines` is the history of all rooms. */
export async function startSocketIo({ port = 0, lines = [], ...options } = {}) {
  const http = createServer((_, response) =>
    response.setHeader('Content-Type', 'text/html').end('<link rel=icon href=data:,>'),
  );
  http.listen(port, '127.0.0.1');
  const server = new Server(http, options);
  const [sockets, calls, released] = [[], [], deferred()];
  const record = (...call) => calls.push(call.join(' ').trim());
  const linesOf = (room) => lines.filter((line) => line.room === room);

  function publish(room, text) {
    const line = { room, seq: linesOf(room).length + 1, text };
    lines.push(line);
    server.to(room).emit('said', line);
    return line.seq;
  }

  const methodsFor = (socket) => ({
    async Join(room, after) {
      record('Join', room, after);
      if (room === 'vip') return { error: 'Members only' };
      if (room === 'slow') await released.promise;
      socket.join(room);
      for (const line of linesOf(room).slice(after ?? 0)) socket.emit('said', line);
    },
    Leave(room) {
      socket.leave(room);
      record('Leave', room);
    },
    Say(room, text) {
      record('Say', room, text);
      return publish(room, text);
    },
    Echo: (value) => value,
    Ignore: () => new Promise(() => {}),
    Who: () => socket.data.user,
    Act: (label, room) => void record('Act', label, socket.data.user, socket.rooms.has(room) ? room : 'outside'),
    Hold() {
      record('Hold');
      return released.promise.then(() => 'released');
    },
    Burst(count) {
      for (let tick = 1; tick <= count; tick++) socket.emit('tick', tick);
    },
  });

  function serve(socket) {
    sockets.push(socket);
    for (const [name, method] of Object.entries(methodsFor(socket))) {
      socket.on(name, async (...args) => {
        const acknowledge = typeof args.at(-1) === 'function' ? args.pop() : undefined;
        const result = await method(...args);
        if (result === undefined) acknowledge?.();
        else acknowledge?.(result);
      });
    }
    socket.emit('welcome', 'hello');
    // A recovered socket has the data of its earlier connection, as it would after a login in middleware.
    socket.data.user ??= socket.handshake.auth.token;
    if (socket.data.user) socket.emit('secret', { owner: socket.data.user });
  }
  for (const namespace of ['/', '/other']) server.of(namespace).on('connection', serve);

  await once(http, 'listening');
  async function stop() {
    const closed = server.close();
    http.closeAllConnections();
    await closed;
  }
  own(() => void (http.listening && stop()));
  return {
    io: server,
    port: http.address().port,
    stop,
    state: () => ({ made: sockets.length, open: sockets.filter(({ connected }) => connected).length, calls }),
    publish,
    kick: () => server.disconnectSockets(),
    release: released.resolve,
    emit: (name, ...args) => sockets.at(-1).emit(name, ...args),
    ask: async (name, ...args) => ({ result: await sockets.at(-1).emitWithAck(name, ...args) }),
  };
}

/** One way to configure Socket.IO, for the scenarios that both servers share. */
export function socketIo(name, { library = io, ...clientOptions } = {}, serverOptions = {}) {
  return {
    name,
    toHub: fromSocketIo,
    library: 'socket.io',
    topicOptions: { ack: true },
    // The client notices a cut between the upgrade and its first packet only by this timeout, which defaults to 20 s.
    impatient: { timeout: 300 },
    startServer: (options) => startSocketIo({ ...serverOptions, ...options }),
    createClient(url, options) {
      const defaults = { autoConnect: false, forceNew: true, reconnectionDelay: 2, reconnectionDelayMax: 20 };
      const socket = library(url, { ...defaults, transports: ['websocket'], ...clientOptions, ...options });
      own(() => void socket.disconnect());
      return socket;
    },
    pendingReplies: (socket) => Object.keys(socket.acks).length,
    withToken: (getToken) => ({ auth: async (send) => send({ token: await getToken() }) }),
    startClient: (socket) => new Promise((resolve) => socket.once('connect', resolve).connect()),
    isStopped: (socket) => !socket.connected && !socket.active,
  };
}
