import { Lifecycle } from 'belfry';
import { describe, expect, it } from 'vitest';
import { throwing, thrownBy } from '../support/helpers';

describe('Lifecycle', () => {
  it('sets up once for each start, and not after disposal', () => {
    const calls = [];
    const lifecycle = new Lifecycle((scope) => {
      calls.push('up');
      lifecycle.start();
      scope.add(() => calls.push('down'));
    });
    for (const step of ['stop', 'start', 'start', 'stop', 'stop', 'start', 'dispose', 'start']) {
      lifecycle[step]();
      calls.push(lifecycle.running);
    }
    expect(calls).toEqual([false, 'up', true, true, 'down', false, false, 'up', true, 'down', false, false]);
  });

  it('tears down what a failed setup had added, and loses neither error', () => {
    let teardown = () => {};
    const lifecycle = new Lifecycle((scope) => {
      scope.add(teardown);
      throw 'setup';
    });
    expect(thrownBy(() => lifecycle.start())).toBe('setup');
    teardown = throwing('teardown');
    expect(thrownBy(() => lifecycle.start())).toMatchObject({
      errors: ['setup', 'teardown'],
      message: expect.stringContaining('setup threw'),
    });
    expect(lifecycle.running).toBe(false);
  });

  it('can be stopped from inside setup', () => {
    const calls = [];
    const lifecycle = new Lifecycle((scope) => {
      lifecycle.stop();
      scope.add(() => calls.push('down'));
    });
    lifecycle.start();
    expect([calls, lifecycle.running]).toEqual([['down'], false]);
  });

  it('refuses a setup that is no function', () => {
    expect(() => new Lifecycle()).toThrow(new TypeError('setup must be a function, not undefined'));
  });
});
