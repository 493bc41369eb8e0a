// The graphs of the state section, built with Belfry and with Preact's signals.
import { computed, effect, signal } from '@preact/signals-core';
import { batch, derive, Property } from 'belfry';

const range = (length, create) => Array.from({ length }, (_, index) => create(index));

// In each library, `map`, `add` and `sum` derive from one, two and many sources.
const libraries = {
  Belfry: {
    source: (value) => new Property(value),
    map: (a, offset) => derive(a, (n) => n + offset),
    add: (a, b) => derive([a, b], (x, y) => x + y),
    sum: (sources) => derive(sources, (...values) => values.reduce((total, n) => total + n, 0)),
    subscribe: (source, handler) => source.subscribe(handler),
  },
  'Belfry with get': {
    source: (value) => new Property(value),
    map: (a, offset) => derive((get) => get(a) + offset),
    add: (a, b) => derive((get) => get(a) + get(b)),
    sum: (sources) => derive((get) => sources.reduce((total, source) => total + get(source), 0)),
    subscribe: (source, handler) => source.subscribe(handler),
  },
  Preact: {
    source: (value) => signal(value),
    map: (a, offset) => computed(() => a.value + offset),
    add: (a, b) => computed(() => a.value + b.value),
    sum: (sources) => computed(() => sources.reduce((total, source) => total + source.value, 0)),
    subscribe: (source, handler) => effect(() => void handler(source.value)),
  },
};

function rows({ source, add, sum }, size) {
  const cells = range(size, source);
  const total = sum(cells);
  return { input: cells[0], outputs: cells.map((cell) => add(cell, total)) };
}

/** Each graph has one `input` to write, and `outputs` to subscribe to. */
export const graphs = {
  'a diamond of 5 branches'({ source, map, sum }) {
    const input = source(0);
    return { input, outputs: [sum(range(5, (n) => map(input, n)))] };
  },
  'a broad graph: 1,000 subscribed properties of one source'({ source, map }) {
    const input = source(0);
    return { input, outputs: range(1000, (n) => map(input, n)) };
  },
  'a chain of 1,000 with every link subscribed'({ source, map }) {
    const input = source(0);
    let last = input;
    return { input, outputs: range(1000, () => (last = map(last, 1))) };
  },
  '1,000 running balances'({ source, add }) {
    const cells = range(1000, source);
    let last = source(0);
    return { input: cells[0], outputs: cells.map((cell) => (last = add(last, cell))) };
  },
  '1,000 rows that share a total': (library) => rows(library, 1000),
  'a property with 100 handlers'({ source }) {
    const input = source(0);
    return { input, outputs: range(100, () => input) };
  },
  'a property with 100 handlers and a derived property among them'({ source, map }) {
    const input = source(0);
    return { input, outputs: range(101, (n) => (n === 50 ? map(input, 1) : input)) };
  },
};

/** Each of these gives what one row of a batch subscribes to, after the batch has written to `input`. */
export const batchRows = {
  'the property': (input) => () => input,
  'one derived property'(input) {
    const shared = derive(input, (n) => n + 1);
    return () => shared;
  },
  'a new derived property': (input) => () => derive(input, (n) => n + 1),
};

export const NAMES = Object.keys(libraries);

let checksum = 0;
const handler = (value) => void (checksum = (checksum + value) | 0);

function start(name, build) {
  const graph = build(libraries[name]);
  for (const output of graph.outputs) libraries[name].subscribe(output, handler);
  return graph;
}

let running;

export function prepare([name, row]) {
  running = start(name, graphs[row]);
  for (let n = 1; n <= 10; n++) running.input.value = n;
  return checksum;
}

/** Returns the nanoseconds for one write, as the best of several short runs. */
export function time() {
  const { input, outputs } = running;
  const writes = Math.ceil(10_000 / outputs.length);
  let best = Infinity;
  for (let run = 0; run < 10; run++) {
    const began = performance.now();
    for (let n = 0; n < writes; n++) input.value = (input.value + 1) & 1023;
    best = Math.min(best, performance.now() - began);
  }
  return (best * 1e6) / writes;
}

/** Returns the heap bytes for each subscribed row that shares a total, its cell included. */
export function weigh([name, size]) {
  const heap = () => (globalThis.gc(), process.memoryUsage().heapUsed);
  const build = () => start(name, (library) => rows(library, size));
  // The first graph pays for compiling the code.
  const kept = [build()];
  const before = heap();
  // Small graphs are built several times, so that the code which V8 compiles meanwhile hardly counts.
  while (kept.length <= 20_000 / size) kept.push(build());
  return (heap() - before) / size / (kept.length - 1);
}

/** Returns the nanoseconds for each row of a batch that writes and subscribes by turns, as the best of several runs. */
export function timeBatch([row, size]) {
  let best = Infinity;
  for (let run = 0; run < 5; run++) {
    const input = new Property(-1);
    const select = batchRows[row](input);
    const began = performance.now();
    batch(() => {
      for (let n = 0; n < size; n++) {
        input.value = n;
        select().subscribe(handler);
      }
    });
    best = Math.min(best, performance.now() - began);
  }
  return (best * 1e6) / size;
}
