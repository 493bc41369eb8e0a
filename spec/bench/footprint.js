import { Emitter, EventBus, ObservableList, Property, Scope } from 'belfry';
import { BehaviorSubject, Subject } from 'rxjs';
import { createHandlers, scattered } from './handlers.js';

/** Heap bytes for each thing that `create` makes. Its handler, and the array that keeps it, exist beforehand. */
function bytesEach(create) {
  const handlers = createHandlers(200_000);
  const kept = handlers.slice();
  globalThis.gc();
  const before = process.memoryUsage().heapUsed;
  handlers.forEach((handler, index) => (kept[index] = create(handler)));
  globalThis.gc();
  return (process.memoryUsage().heapUsed - before) / (kept.length + handlers.length - 200_000);
}

function bytesToSubscribe(source) {
  return bytesEach((handler) => source.subscribe(handler));
}

export const weights = {
  'a subscription to an emitter': () => ({
    Belfry: bytesToSubscribe(new Emitter().event),
    RxJS: bytesToSubscribe(new Subject()),
  }),
  'a subscription to a Property': () => ({
    Belfry: bytesToSubscribe(new Property(0)),
    RxJS: bytesToSubscribe(new BehaviorSubject(0)),
  }),
  'an idle emitter with its event': () => ({
    Belfry: bytesEach(() => new Emitter()),
    RxJS: bytesEach(() => new Subject()),
  }),
  'an idle Property': () => ({
    Belfry: bytesEach(() => new Property(0)),
    RxJS: bytesEach(() => new BehaviorSubject(0)),
  }),
};

export const weigh = (row) => weights[row]();

const subscribing = (subscribe) => (handlers, order) => {
  const emitter = new Emitter();
  const subscriptions = handlers.map((handler, n) => subscribe(emitter.event, handler, n));
  emitter.emit(1);
  for (const index of order) subscriptions[index].dispose();
};

export const scales = {
  'one priority': subscribing((event, handler) => event.subscribe(handler)),
  'ten priorities': subscribing((event, handler, n) => event.withPriority(n % 10).subscribe(handler)),
  keyed: subscribing((event, handler, key) => event.subscribe(handler, { key })),
  Scope(handlers, order) {
    const scope = new Scope();
    const children = handlers.map(() => scope.child());
    for (const index of order) children[index].dispose();
  },
  'bus names'(handlers, order) {
    const bus = new EventBus();
    const subscriptions = handlers.map((handler, n) => bus.event(`name ${n}`).subscribe(handler));
    for (const index of order) subscriptions[index].dispose();
  },
  ObservableList(handlers) {
    const list = new ObservableList();
    list.changed.subscribe(({ index }) => handlers[0](index));
    for (const handler of handlers) list.push(handler);
    while (list.length) list.shift();
  },
  // The floor: what the machine's caches and the collector alone add at that size.
  'plain objects in a Set'(handlers, order) {
    const set = new Set();
    const items = handlers.map((handler) => ({ handler }));
    for (const item of items) set.add(item);
    for (const index of order) set.delete(items[index]);
  },
};

/** Nanoseconds to add and remove one item, at each size: the mean over a million items, after a warm-up. */
export function scale(name) {
  const cost = (size, total = 1e6) => {
    const [handlers, order] = [createHandlers(size), scattered(size)];
    globalThis.gc();
    const start = performance.now();
    for (let done = 0; done < total; done += size) scales[name](handlers, order);
    return performance.now() - start;
  };
  cost(100_000, 200_000);
  return { small: cost(100_000), large: cost(1_000_000) };
}
