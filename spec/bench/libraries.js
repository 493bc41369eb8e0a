// What each library can do, under the same names. `on` returns the handle that `off` takes.
// A process loads one library, so these calls inline.

const byName = (create) => ({
  create,
  on: (emitter, handler) => (emitter.on('event', handler), handler),
  off: (emitter, handler) => emitter.off('event', handler),
  emit: (emitter, value) => emitter.emit('event', value),
  bus: {
    create,
    on: (emitter, name, handler) => emitter.on(name, handler),
    emit: (emitter, name, value) => emitter.emit(name, value),
  },
});

// The nearest that these have to a rising priority.
const prepending = (create) => ({
  ...byName(create),
  onAhead: (emitter, handler) => emitter.prependListener('event', handler),
});

export const libraries = {
  async Belfry() {
    const { Emitter, EventBus, fromEvent, Property } = await import('belfry');
    const { EventSocket } = await import('belfry/socket');
    return {
      create: () => new Emitter(),
      on: (emitter, handler) => emitter.event.subscribe(handler),
      onAhead: (emitter, handler, priority) => emitter.event.withPriority(priority).subscribe(handler),
      off: (_, subscription) => subscription.dispose(),
      emit: (emitter, value) => emitter.emit(value),
      observable: (emitter) => emitter.event,
      emitAsync: (emitter, value) => emitter.emitAsync(value),
      collect: (emitter, value) => emitter.collect(value),
      emitUntil: (emitter, value) => emitter.emitUntil(value),
      fromEvent,
      connect(url, WebSocket) {
        const socket = new EventSocket(url, { WebSocket, route: (message) => message.room });
        return (room) => socket.topic({ key: room, subscribe: { join: room }, unsubscribe: { leave: room } });
      },
      bus: {
        create: () => new EventBus(),
        on: (bus, name, handler) => bus.event(name).subscribe(handler),
        emit: (bus, name, value) => bus.emit(name, value),
      },
      property: {
        create: () => new Property(-1),
        on: (property, handler) => property.subscribe(handler),
        set: (property, value) => (property.value = value),
      },
    };
  },
  async RxJS() {
    const { BehaviorSubject, fromEvent, Subject } = await import('rxjs');
    const { webSocket } = await import('rxjs/webSocket');
    return {
      create: () => new Subject(),
      on: (subject, handler) => subject.subscribe(handler),
      off: (_, subscription) => subscription.unsubscribe(),
      emit: (subject, value) => subject.next(value),
      observable: (subject) => subject,
      fromEvent,
      connect(url, WebSocketCtor) {
        const socket = webSocket({ url, WebSocketCtor });
        return (room) =>
          socket.multiplex(
            () => ({ join: room }),
            () => ({ leave: room }),
            (message) => message.room === room,
          );
      },
      property: {
        create: () => new BehaviorSubject(-1),
        on: (subject, handler) => subject.subscribe(handler),
        set: (subject, value) => subject.next(value),
      },
    };
  },
  async 'node:events'() {
    const { EventEmitter } = await import('node:events');
    return prepending(() => new EventEmitter().setMaxListeners(0));
  },
  async eventemitter3() {
    const { default: EventEmitter } = await import('eventemitter3');
    return byName(() => new EventEmitter());
  },
  async mitt() {
    return byName((await import('mitt')).default);
  },
  async 'tseep, no eval'() {
    const { EventEmitter } = (await import('tseep/lib/ee-safe.js')).default;
    return prepending(() => new EventEmitter());
  },
  async 'tseep, eval'() {
    const { EventEmitter } = (await import('tseep')).default;
    return prepending(() => new EventEmitter());
  },
  async 'for loop'() {
    return {
      create: () => [],
      on: (handlers, handler) => handlers.push(handler),
      emit(handlers, value) {
        for (let index = 0; index < handlers.length; index++) {
          const handler = handlers[index];
          handler(value);
        }
      },
    };
  },
  async emittery() {
    const { default: Emittery } = await import('emittery');
    return {
      create: () => new Emittery(),
      on: byName().on,
      emitAsync: (emitter, value) => emitter.emitSerial('event', value),
    };
  },
  async tapable() {
    const { SyncHook, SyncBailHook } = (await import('tapable')).default;
    // It has no hook that returns all answers, so the nearest to `collect` gathers them through an argument.
    return {
      create: () => ({ all: new SyncHook(['value', 'answers']), bail: new SyncBailHook(['value']) }),
      on({ all, bail }, handler) {
        all.tap('plugin', (value, answers) => answers.push(handler(value)));
        bail.tap('plugin', handler);
      },
      collect({ all }, value) {
        const answers = [];
        all.call(value, answers);
        return answers;
      },
      emitUntil: ({ bail }, value) => bail.call(value),
    };
  },
};
