import { observeObject } from 'belfry';
import { describe, expect, it } from 'vitest';
import { logOf } from '../support/helpers';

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
