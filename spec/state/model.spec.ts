import { batch, derive, ObservableList, Property } from 'belfry';
import fc from 'fast-check';
import { BehaviorSubject } from 'rxjs';
import { expect, it } from 'vitest';
import { takeReports } from '../support/reports';

// The model computes every value from the sources, each time, and remembers nothing.

const FAILED = 'failed';

function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (error !== FAILED) throw error;
    return FAILED;
  }
}

function createSources() {
  const ofProperty = (source) => ({ source, expected: () => source.value, write: (value) => source.set(value) });
  const [subject, list] = [new BehaviorSubject(0), new ObservableList([0])];
  return [
    ofProperty(new Property(0)),
    ofProperty(new Property(0)),
    ofProperty(new Property(0)),
    { source: subject, expected: () => subject.value, write: (value) => subject.next(value) },
    {
      source: derive(list.items, ([item]) => item),
      expected: () => list.at(0),
      write: (value) => list.replace([value]),
    },
  ];
}

/** `problems` collects what a compute finds wrong, since what it throws would only become its value. */
function createDerived({ kind, inputs, modulus, fails }, nodes, problems) {
  const [a, b, c] = inputs.map((n) => nodes[n % nodes.length]);
  const formula = (read) => {
    const sum = kind === 'branch' ? (read(a) % 2 ? read(b) : read(c) + 1) : read(a) + read(b) + read(c);
    if (fails && sum % 4 === 3) throw FAILED;
    return sum % modulus;
  };
  let lastRun;
  const compute = (read) => {
    const run = [];
    try {
      return formula((node) => {
        const value = attempt(() => read(node));
        if (value !== attempt(node.expected)) problems.push('read an old value');
        run.push(value);
        if (value === FAILED) throw FAILED;
        return value;
      });
    } finally {
      if (!inheritsFailure && String(run) === lastRun) problems.push('computed again with the same inputs');
      lastRun = String(run);
    }
  };
  const inheritsFailure = [a, b, c].some((node) => node.canFail);
  const source =
    kind === 'listed'
      ? derive([a.source, b.source, c.source], (...values) => compute(() => values.shift()))
      : derive((get) => compute((node) => get(node.source)));
  return { source, expected: () => formula((node) => node.expected()), canFail: fails || inheritsFailure };
}

function check(shapes, steps) {
  const problems = [];
  const sources = createSources();
  const nodes = [...sources];
  for (const shape of shapes) nodes.push(createDerived(shape, nodes, problems));
  const subscribable = nodes.filter((node) => node !== sources[3]);
  const watchers = [];
  let forNextHandler;
  let batchDepth = 0;

  function subscribe({ source, expected }) {
    const watcher = { seen: [], expected };
    let isInitial = true;
    watcher.subscription = source.subscribe((value) => {
      if (batchDepth && !isInitial) problems.push('notified inside a batch');
      const inside = forNextHandler;
      forNextHandler = undefined;
      inside?.forEach(act);
      watcher.seen.push(value);
    });
    isInitial = false;
    watchers.push(watcher);
  }

  function act({ kind, n, value, inner = [] }) {
    const node = subscribable[n % subscribable.length];
    if (kind === 'write') sources[n % sources.length].write(value);
    if (kind === 'read' && attempt(() => node.source.value) !== attempt(node.expected)) problems.push('stale read');
    if (kind === 'subscribe') subscribe(node);
    if (kind === 'leave') watchers.splice(n % (watchers.length || 1), 1)[0]?.subscription.dispose();
    if (kind === 'in a handler') forNextHandler = inner;
    if (kind !== 'batch') return;
    batch(() => {
      batchDepth++;
      inner.forEach(act);
      batchDepth--;
    });
  }

  try {
    for (const step of steps) {
      const isPlain = !forNextHandler && !JSON.stringify(step).includes('in a handler');
      const before = new Map(watchers.map((watcher) => [watcher, watcher.seen.length]));
      act(step);
      for (const watcher of watchers) {
        const { seen } = watcher;
        const expected = attempt(watcher.expected);
        if (expected !== FAILED && seen.at(-1) !== expected) problems.push('missed the last value');
        if (seen.some((value, index) => value === seen[index - 1])) problems.push('got a value twice');
        if (isPlain && seen.length > before.get(watcher) + 1) problems.push('notified twice of one step');
      }
    }
  } finally {
    for (const { subscription } of watchers) subscription.dispose();
  }
  if (sources[3].source.observed) problems.push('still subscribed to the subject');
  expect(problems).toEqual([]);
}

it('agrees with a model, over batches, changing dependencies, errors and writes from handlers', async () => {
  const shape = fc.record({
    kind: fc.constantFrom('listed', 'get', 'branch', 'branch'),
    inputs: fc.tuple(fc.nat(30), fc.nat(30), fc.nat(30)),
    modulus: fc.integer({ min: 2, max: 5 }),
    fails: fc.nat(5).map((n) => n === 3),
  });
  const simple = fc.constantFrom('write', 'write', 'write', 'read', 'subscribe', 'subscribe', 'leave');
  const step = (depth) =>
    fc.record({
      kind: depth ? fc.oneof(simple, simple, fc.constantFrom('batch', 'batch', 'in a handler')) : simple,
      n: fc.nat(60),
      value: fc.nat(2),
      ...(depth && { inner: fc.array(step(depth - 1), { maxLength: 4 }) }),
    });
  const property = fc.property(
    fc.array(shape, { minLength: 1 }),
    fc.array(step(2), { maxLength: 40, size: 'max' }),
    check,
  );
  fc.assert(property, { seed: 20261223, numRuns: Number(process.env.MODEL_RUNS ?? 400) });
  expect(new Set(await takeReports())).toEqual(new Set([FAILED]));
});
