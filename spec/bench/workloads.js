import EventEmitter from 'eventemitter3';
import { filter, map, Observable } from 'rxjs';
import { createHandlers, scattered } from './handlers.js';
import { createMemorySocket } from './memory-socket.js';

// A workload runs for each library that has the method it `needs`. `prepare` gives a batch of `operations`.
// Each method has a loop of its own: a shared one would be megamorphic for the library that has the most methods.

/** Workloads go round 16 sources, each with its handlers in another order. */
function createSources({ create, on }, size) {
  return Array.from({ length: 16 }, (_, n) => {
    const source = create();
    for (const handler of createHandlers(size, n)) on(source, handler);
    return source;
  });
}

const filterAndMap = (source) =>
  source.pipe(
    filter((value) => value >= 0),
    map((value) => value + 1),
  );

const raising = (size, operations) => ({
  needs: 'emit',
  operations,
  prepare(library) {
    const [emitters, { emit }] = [createSources(library, size), library];
    return () => {
      for (let n = 0; n < operations; n++) emit(emitters[n & 15], n);
    };
  },
});

/** Up to 500 handlers, with a raise after each. */
const growing = (method) => ({
  needs: 'onAhead',
  operations: 500,
  prepare({ create, emit, [method]: subscribe }) {
    const handlers = createHandlers(500);
    return () => {
      const emitter = create();
      for (let n = 0; n < 500; n++) {
        subscribe(emitter, handlers[n], n);
        emit(emitter, n);
      }
    };
  },
});

const setting = (size, operations) => ({
  needs: 'property',
  operations,
  prepare({ property }) {
    const [properties, { set }] = [createSources(property, size), property];
    // Never the value that it holds, which a Property would skip.
    return () => {
      for (let n = 0; n < operations; n++) set(properties[n & 15], n);
    };
  },
});

const adapting = (createTarget) => ({
  needs: 'fromEvent',
  operations: 1000,
  prepare({ fromEvent, off }) {
    const [targets, handlers] = [Array.from({ length: 16 }, createTarget), createHandlers(8)];
    return () => {
      for (let n = 0; n < 1000; n++) off(undefined, fromEvent(targets[n & 15], 'event').subscribe(handlers[n & 7]));
    };
  },
});

/** From the JSON text of a message to the handler of its topic. */
const routing = (size, operations, busy = size) => ({
  needs: 'connect',
  operations,
  async prepare({ connect }) {
    const { WebSocket, opened } = createMemorySocket();
    const topic = connect('ws://127.0.0.1/', WebSocket);
    createHandlers(size).forEach((handler, n) => topic(`room ${n}`).subscribe(({ value }) => handler(value)));
    const frames = Array.from(scattered(operations), (n) => JSON.stringify({ room: `room ${n % busy}`, value: n }));
    const socket = await opened;
    return () => {
      for (const frame of frames) socket.receive(frame);
    };
  },
});

export const workloads = {
  'raise to 1': raising(1, 20_000),
  'raise to 10': raising(10, 4000),
  'raise to 1,000': raising(1000, 64),
  'churn: subscribe, raise, dispose': {
    needs: 'off',
    operations: 2000,
    prepare(library) {
      const [emitters, handlers, { on, off, emit }] = [createSources(library, 10), createHandlers(8), library];
      return () => {
        for (let n = 0; n < 2000; n++) {
          const emitter = emitters[n & 15];
          const handle = on(emitter, handlers[n & 7]);
          emit(emitter, n);
          off(emitter, handle);
        }
      };
    },
  },
  'subscribe 10,000, dispose scattered': {
    needs: 'off',
    operations: 10_000,
    prepare({ create, on, off }) {
      const [handlers, order] = [createHandlers(10_000), scattered(10_000)];
      return () => {
        const emitter = create();
        const handles = handlers.map((handler) => on(emitter, handler));
        for (const index of order) off(emitter, handles[index]);
      };
    },
  },
  'subscribe at one priority between raises': growing('on'),
  'subscribe at a rising priority between raises': growing('onAhead'),
  'bus.emit over 8 names': {
    needs: 'bus',
    operations: 10_000,
    prepare({ bus: { create, on, emit } }) {
      const names = ['opened', 'closed', 'saved', 'moved', 'resized', 'focused', 'blurred', 'failed'];
      const buses = Array.from({ length: 16 }, (_, n) => {
        const bus = create();
        createHandlers(8, n).forEach((handler, index) => on(bus, names[index], handler));
        return bus;
      });
      return () => {
        for (let n = 0; n < 10_000; n++) emit(buses[(n >> 3) & 15], names[n & 7], n);
      };
    },
  },
  'raise through a pipe of filter and map': {
    needs: 'off',
    operations: 10_000,
    prepare({ create, on, emit, observable }) {
      const emitters = createHandlers(16).map((handler) => {
        const emitter = create();
        const source =
          observable?.(emitter) ?? new Observable((subscriber) => void on(emitter, (value) => subscriber.next(value)));
        filterAndMap(source).subscribe(handler);
        return emitter;
      });
      return () => {
        for (let n = 0; n < 10_000; n++) emit(emitters[n & 15], n);
      };
    },
  },
  'pipe(filter, map): create, subscribe, dispose': {
    needs: 'observable',
    operations: 500,
    prepare(library) {
      const [emitters, handlers, { observable, off }] = [createSources(library, 1), createHandlers(8), library];
      return () => {
        for (let n = 0; n < 500; n++) {
          const emitter = emitters[n & 15];
          off(emitter, filterAndMap(observable(emitter)).subscribe(handlers[n & 7]));
        }
      };
    },
  },
  'fromEvent of an EventTarget: create, subscribe, dispose': adapting(() => new EventTarget()),
  'fromEvent of an emitter: create, subscribe, dispose': adapting(() => new EventEmitter()),
  'set a Property, 1 subscriber': setting(1, 10_000),
  'set a Property, 10 subscribers': setting(10, 2000),
  'subscribe to a Property, dispose': {
    needs: 'property',
    operations: 1000,
    prepare({ property, off }) {
      const [properties, handlers, { on }] = [createSources(property, 1), createHandlers(8), property];
      return () => {
        for (let n = 0; n < 1000; n++) off(properties[n & 15], on(properties[n & 15], handlers[n & 7]));
      };
    },
  },
  'a message with 10 topics, routed': routing(10, 1000),
  'a message with 1,000 topics, routed': routing(1000, 1000),
  // Tells the cost of having topics from that of going round more of them than the processor's cache holds.
  'a message with 1,000 topics, routed to 10 of them': routing(1000, 1000, 10),
  'emitAsync to 10': {
    needs: 'emitAsync',
    operations: 200,
    prepare(library) {
      const [emitters, { emitAsync }] = [createSources(library, 10), library];
      return async () => {
        for (let n = 0; n < 200; n++) await emitAsync(emitters[n & 15], n);
      };
    },
  },
  'collect from 10': {
    needs: 'collect',
    operations: 2000,
    prepare(library) {
      const [emitters, { collect }] = [createSources(library, 10), library];
      return () => {
        for (let n = 0; n < 2000; n++) collect(emitters[n & 15], n);
      };
    },
  },
  'emitUntil past 10': {
    needs: 'emitUntil',
    operations: 2000,
    prepare(library) {
      const [emitters, { emitUntil }] = [createSources(library, 10), library];
      return () => {
        for (let n = 0; n < 2000; n++) emitUntil(emitters[n & 15], n);
      };
    },
  },
};
