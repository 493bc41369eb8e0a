import { batch, derive, Property } from 'belfry';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { own } from '../support/helpers';
import { takeReports } from '../support/reports';

/** A plain statement of the rules. Each subscribed derived property listens to all its sources, and reads them afresh. */
function createModel() {
  function createEvent() {
    const [listeners, waiting] = [[], []];
    const raise = (value, audience = [...listeners]) => {
      if (waiting.push(() => audience.forEach((listener) => listener(value))) > 1) return;
      for (; waiting.length; waiting.shift()) waiting[0]();
    };
    return { listeners, raise };
  }
  return {
    source(value) {
      const event = createEvent();
      const set = (next) => next === value || event.raise((value = next));
      return { ...event, read: () => value, set, roots: [event] };
    },
    derive(inputs, compute) {
      const roots = [...new Set(inputs.flatMap((input) => input.roots))];
      return { ...createEvent(), read: () => compute(...inputs.map(({ read }) => read())), roots, isDerived: true };
    },
    subscribe(node, handler) {
      if (node.isDerived && !node.listeners.length) {
        for (const root of node.roots) root.listeners.push(() => node.raise(node.read()));
      }
      let last;
      const listener = (value) => value === last || handler((last = value));
      node.listeners.push(listener);
      node.raise(node.read(), [listener]);
    },
  };
}

const belfry = {
  source: (value) => new Property(value),
  derive,
  subscribe: (node, handler) => own(node.subscribe(handler)),
};

function run(library, { shapes, subscribers, writes }) {
  const log = [];
  const nodes = [0, 0, 0].map(library.source);
  const pick = (n) => nodes[n % nodes.length];
  const write = ([n, value]) => [nodes[n].set(value), log.push('returned')];
  for (const inputs of shapes) nodes.push(library.derive(inputs.map(pick), (a, b) => (2 * a + b) % 7));
  subscribers.forEach(([n, reactions], id) => {
    let calls = -1;
    library.subscribe(pick(n), (value) => [log.push(`${id}: ${value}`), reactions[calls++]?.forEach(write)]);
  });
  writes.forEach(write);
  return log;
}

describe('a write by a handler', () => {
  it('gives the order and the values of a model in which every derived property listens to its sources', () => {
    const writes = fc.array(fc.tuple(fc.nat(2), fc.nat(3)), { maxLength: 3 });
    const program = fc.record({
      shapes: fc.array(fc.tuple(fc.nat(20), fc.nat(20)), { minLength: 1, maxLength: 5 }),
      subscribers: fc.array(fc.tuple(fc.nat(20), fc.array(writes, { maxLength: 2 })), { minLength: 2 }),
      writes,
    });
    const agrees = (program) => void expect(run(belfry, program)).toEqual(run(createModel(), program));
    fc.assert(fc.property(program, agrees), { seed: 20261225, numRuns: 300 });
  });

  it('notifies a derived property that is waiting for its turn in the outer write, of each value', () => {
    const [route, isBusy, log] = [new Property('home'), new Property(false), []];
    own(route.changes.subscribe(() => [isBusy.set(true), isBusy.set(false), log.push('done')]));
    own(derive([route, isBusy], (...values) => values.join()).subscribe((value) => log.push(value)));
    route.set('cart');
    expect(log).toEqual(['home,false', 'cart,true', 'cart,false', 'done']);
  });

  it("doesn't report the error of a page that a later handler of the outer write closes", async () => {
    const [user, isLoading] = [new Property({ name: 'Ada' }), new Property(true)];
    own(user.changes.subscribe(() => isLoading.set(false)));
    own(user.changes.subscribe(() => closing.dispose()));
    const closing = derive([user, isLoading], ({ name }) => name).subscribe();
    user.set(null);
    expect(await takeReports()).toEqual([]);
  });

  it('reports that error once if the page stays', async () => {
    const [user, isLoading] = [new Property({ name: 'Ada' }), new Property(true)];
    own(user.changes.subscribe(() => isLoading.set(false)));
    own(derive([user, isLoading], ({ name }) => name).subscribe());
    user.set(null);
    expect(await takeReports()).toEqual([expect.any(TypeError)]);
  });

  it('is no cycle when each of many rows writes to a source of the next', () => {
    const zoom = new Property(0);
    const tops = Array.from({ length: 401 }, () => new Property(0));
    for (const [row, top] of tops.slice(0, -1).entries()) {
      own(derive([top, zoom], (top, zoom) => top + zoom).subscribe((bottom) => tops[row + 1].set(bottom)));
    }
    zoom.set(2);
    expect(tops.at(-1).value).toBe(800);
  });

  it("leaves a batch's other derived properties waiting for the batch's handlers", () => {
    const [route, user, visits] = [new Property('home'), new Property({ name: 'Ada' }), new Property(0)];
    const names = [];
    own(derive(visits, String).subscribe());
    own(route.changes.subscribe(() => visits.value++));
    own(user.changes.subscribe(() => page.dispose()));
    const page = derive(user, (user) => user?.name).subscribe((name) => names.push(name));
    batch(() => [route.set('login'), user.set(null)]);
    expect(names).toEqual(['Ada']);
  });
});

it('completes handlers and derived properties in the order in which they subscribed', () => {
  const [source, log] = [new Property(0), []];
  const all = [derive(source, String), source, derive(source, Number), source];
  all.forEach((property, index) => property.subscribe({ complete: () => log.push(index) }));
  source.dispose();
  expect(log).toEqual([0, 1, 2, 3]);
});
