import { runInNewContext } from 'node:vm';
import { observeObject } from 'belfry';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { reactive } from 'vue';
import { logOf, own, throwing } from '../support/helpers';

describe('observeObject', () => {
  it('raises for sets and deletes that change something, shallowly', () => {
    const object = { a: 1, nested: {} };
    const { model, changes } = observeObject(object);
    const log = logOf(changes);
    model.a = 1;
    model.a = 2;
    model.nested.x = 1;
    model.b = undefined;
    delete model.a;
    delete model.missing;
    expect(log).toEqual([
      { key: 'a', value: 2, previous: 1 },
      { key: 'b', value: undefined, previous: undefined },
      { key: 'a', value: undefined, previous: 2 },
    ]);
    expect(object).toStrictEqual({ nested: { x: 1 }, b: undefined });
  });

  it('works with accessors over private fields, and with methods that set', () => {
    class Volume {
      #level = 0;
      get level() {
        return this.#level;
      }
      set level(level) {
        this.#level = Math.min(level, 10);
      }
      mute() {
        this.level = 0;
      }
    }
    const { model, changes } = observeObject(new Volume());
    const log = logOf(changes);
    model.level = 11;
    model.mute();
    expect(log.map(({ value }) => value)).toEqual([10, 0]);
  });

  it('raises nothing for a refused change', () => {
    const { model, changes } = observeObject(Object.freeze({ a: 1 }));
    const log = logOf(changes);
    expect(() => (model.a = 2)).toThrow(TypeError);
    expect(log).toEqual([]);
    expect(() => observeObject(null)).toThrow(/^object must be an object/);
  });
});

/** A model, and its changes as `[key, value, previous]`. */
function observe(object) {
  const { model, changes } = observeObject(object);
  const log = [];
  own(changes.subscribe(({ key, value, previous }) => log.push([key, value, previous])));
  return { model, changes, log };
}

describe('observeObject with accessors', () => {
  it('raises for the fields that a setter writes, adds and deletes, and then for its own key', () => {
    const { model, log } = observe({
      first: 'a',
      stale: true,
      get name() {
        return this.first;
      },
      set name(name) {
        [this.first, this.last] = name.split(' ');
        delete this.stale;
      },
    });
    model.name = 'b c';
    expect(log).toEqual([
      ['first', 'b', 'a'],
      ['stale', undefined, true],
      ['last', 'c', undefined],
      ['name', 'b', 'a'],
    ]);
  });

  it('raises once for what a setter wrote through the model, though it then threw', () => {
    const { model, log } = observe({
      tries: 0,
      set level(_) {
        model.tries++;
        throw new RangeError();
      },
    });
    expect(() => (model.level = 1)).toThrow(RangeError);
    expect(log).toEqual([['tries', 1, 0]]);
  });

  it('sets a property whose getter throws until then', () => {
    class Session {
      #user;
      get user() {
        return this.#user ?? throwing('not signed in')();
      }
      set user(user) {
        this.#user = user;
      }
    }
    const { model, log } = observe(new Session());
    expect(() => model.user).toThrow('not signed in');
    model.user = 'ann';
    expect(log).toEqual([['user', 'ann', undefined]]);
  });

  it('raises for defineProperty, but not for freezing', () => {
    const { model, log } = observe({
      a: 1,
      get fresh() {
        return [];
      },
    });
    Object.defineProperty(model, 'a', { value: 2 });
    Object.defineProperty(model, 'b', { get: () => 3 });
    Object.freeze(model);
    expect(log).toEqual([
      ['a', 2, 1],
      ['b', 3, undefined],
    ]);
  });

  it('leaves the model alone when an object that inherits from it is written to', () => {
    const { model, log } = observe({
      a: 1,
      get double() {
        return this.a * 2;
      },
      set double(double) {
        this.a = double / 2;
      },
    });
    const heir = Object.create(model);
    heir.double = 10;
    heir.b = 1;
    expect([{ ...heir }, heir.double, { ...model }, log]).toEqual([{ a: 5, b: 1 }, 10, { a: 1, double: 2 }, []]);
  });

  it("raises for a write through Vue's proxy of the model", () => {
    const { model, log } = observe({ a: 1 });
    reactive(model).a = 2;
    expect(log).toEqual([['a', 2, 1]]);
  });
});

describe('observeObject with an array', () => {
  it.each([
    [(model) => model.push('c', 'd'), ['2', 'c', undefined], ['3', 'd', undefined], ['length', 4, 2]],
    [(model) => (model[3] = 'd'), ['3', 'd', undefined], ['length', 4, 2]],
    [(model) => (model.length = 1), ['1', undefined, 'a'], ['length', 1, 2]],
    [(model) => (model.length = '0'), ['0', undefined, 'b'], ['1', undefined, 'a'], ['length', 0, 2]],
    [(model) => Object.defineProperty(model, 'length', { value: 1 }), ['1', undefined, 'a'], ['length', 1, 2]],
    [(model) => model.splice(0, 1), ['0', 'a', 'b'], ['1', undefined, 'a'], ['length', 1, 2]],
    [(model) => model.sort(), ['0', 'a', 'b'], ['1', 'b', 'a']],
  ])('raises for the items and then the length: %s', (write, ...changes) => {
    const { model, log } = observe(['b', 'a']);
    write(model);
    expect(log).toEqual(changes);
  });

  it('empties a long, sparse array without walking it', () => {
    const { model, log } = observe(Object.assign([], { 4e9: 'far' }));
    model.length = 0;
    expect(log).toEqual([
      ['4000000000', undefined, 'far'],
      ['length', 0, 4e9 + 1],
    ]);
  });

  it("keeps what a handler pushes, and tells of it after the method's own changes", () => {
    const { model, changes, log } = observe([]);
    own(changes.subscribe(({ value }) => value === 'a' && model.push('c')));
    model.push('a', 'b');
    expect([[...model], log.map(([, value]) => value)]).toEqual([
      ['a', 'b', 'c'],
      ['a', 'b', 2, 'c', 3],
    ]);
  });

  it("doesn't tell of a change that was made before the subscription", () => {
    const { model, changes } = observe([]);
    let late;
    own(
      changes.subscribe(() => {
        if (model.length > 1) return;
        model.push('b');
        late = logOf(changes);
      }),
    );
    model.push('a');
    model[0] = 'c';
    expect(late).toEqual([{ key: '0', value: 'c', previous: 'a' }]);
  });

  it('gives changes that keep a copy equal, whatever is done to the array', () => {
    const methods = ['push', 'pop', 'shift', 'unshift', 'splice', 'sort', 'reverse', 'fill', 'copyWithin', 'length'];
    const steps = fc.array(fc.tuple(fc.constantFrom(...methods), fc.array(fc.nat(6), { minLength: 1, maxLength: 4 })));
    const run = (array, [method, args]) =>
      method === 'length' ? (array.length = args[0]) : array[method](...(method === 'sort' ? [] : args));
    fc.assert(
      fc.property(steps, (steps) => {
        const [{ model, changes }, plain, copy] = [observeObject([]), [], []];
        own(
          changes.subscribe(({ key, value }) => {
            if (value === undefined) delete copy[key];
            else copy[key] = value;
          }),
        );
        for (const step of steps) expect(run(model, step)).toEqual(run(plain, step));
        expect(copy).toStrictEqual(plain);
      }),
      { seed: 13 },
    );
  });
});

describe('observeObject with a built-in', () => {
  it.each([
    () => new Map(),
    () => new Set(),
    () => new Date(),
    () => new WeakMap(),
    () => new WeakSet(),
    () => new DataView(new ArrayBuffer()),
    () => new ArrayBuffer(),
    () => /a/,
    () => Promise.resolve(),
    () => new URLSearchParams(),
    () => new Intl.Collator(),
    () => runInNewContext('new Map()'),
    () =>
      new (class extends Map {
        get [Symbol.toStringTag]() {
          return 'Cache';
        }
      })(),
  ])('refuses one whose contents it cannot see: %s', (create) => {
    expect(() => observeObject(create())).toThrow(TypeError);
    expect(() => observeObject(create())).toThrow(/^object must be an object that keeps its state in properties/);
  });

  it.each([
    [() => new URL('https://example.com'), 'hash'],
    [() => new Error(), 'message'],
    [() => Object.create(null), 'a'],
    [() => ({ [Symbol.toStringTag]: 'Settings' }), 'a'],
  ])('takes one that shows its state: %s', (create, key) => {
    const { model, log } = observe(create());
    model[key] = '#a';
    expect(log.at(-1).slice(0, 2)).toEqual([key, '#a']);
  });
});

it('observes the items of a typed array', () => {
  const { model, changes } = observeObject(new Uint8Array(1));
  const log = logOf(changes);
  model[0] = 257;
  expect([log, model.length]).toEqual([[{ key: '0', value: 1, previous: 0 }], 1]);
});

it("changes an array without subscribers as a plain one, and doesn't give out the array itself", () => {
  const array = [3, 1, 2];
  const { model, changes } = observeObject(array);
  expect(model.sort()).toBe(model);
  expect([model.splice(0, 1), model.push(4), (model.length = 2), array]).toEqual([[1], 3, 2, [2, 3]]);
  const log = logOf(changes);
  model.reverse();
  expect(log.map(({ value }) => value)).toEqual([3, 2]);
});
