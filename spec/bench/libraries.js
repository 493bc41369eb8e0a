// Each gives `create`, `on` (which returns a handle), `off` and `emit`. A process loads one, so these calls inline.

const byName = (create) => ({
  create,
  on: (emitter, handler) => (emitter.on('event', handler), handler),
  off: (emitter, handler) => emitter.off('event', handler),
  emit: (emitter, value) => emitter.emit('event', value),
});

export const libraries = {
  async belfry() {
    const { Emitter } = await import('belfry');
    return {
      create: () => new Emitter(),
      on: (emitter, handler) => emitter.event.subscribe(handler),
      off: (_, subscription) => subscription.dispose(),
      emit: (emitter, value) => emitter.emit(value),
      observable: (emitter) => emitter.event,
      emitAsync: (emitter, value) => emitter.emitAsync(value),
      collect: (emitter, value) => emitter.collect(value),
      emitUntil: (emitter, value) => emitter.emitUntil(value),
    };
  },
  async Subject() {
    const { Subject } = await import('rxjs');
    return {
      create: () => new Subject(),
      on: (subject, handler) => subject.subscribe(handler),
      off: (_, subscription) => subscription.unsubscribe(),
      emit: (subject, value) => subject.next(value),
      observable: (subject) => subject,
    };
  },
  async 'node:events'() {
    const { EventEmitter } = await import('node:events');
    return byName(() => new EventEmitter().setMaxListeners(0));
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
    return byName(() => new EventEmitter());
  },
  async 'tseep, eval'() {
    const { EventEmitter } = (await import('tseep')).default;
    return byName(() => new EventEmitter());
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
