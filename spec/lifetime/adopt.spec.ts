import { Scope } from 'belfry';
import { describe, expect, it } from 'vitest';
import { sleep, throwing, thrownBy } from '../support/helpers';

describe('scope.adopt', () => {
  it('returns any value, and disposes it once, in its turn', () => {
    const [scope, calls] = [new Scope(), []];
    const record = (...args) => calls.push(args);
    const editor = { dispose: throwing('Only the given function may dispose this') };
    expect(scope.adopt(editor, record)).toBe(editor);
    scope.add(() => calls.push('added'));
    expect([scope.adopt(0, record), scope.adopt(undefined, record), scope.size]).toEqual([0, undefined, 4]);
    scope.clear();
    scope.dispose();
    expect(calls).toEqual([[undefined], [0], 'added', [editor]]);
  });

  it('disposes at once in a disposed scope', () => {
    const [scope, calls] = [new Scope(), []];
    scope.dispose();
    expect([scope.adopt('late', (value) => calls.push(value)), calls]).toEqual(['late', ['late']]);
  });

  it('is awaited by disposeAsync', async () => {
    const [scope, calls] = [new Scope(), []];
    scope.add(() => calls.push('closed'));
    scope.adopt('saved', (value) => sleep().then(() => calls.push(value)));
    await scope.disposeAsync();
    expect(calls).toEqual(['saved', 'closed']);
  });

  it('does not stop the other teardowns by throwing', () => {
    const [scope, calls] = [new Scope(), []];
    scope.add(() => calls.push('ran'));
    scope.adopt(1, throwing('failed'));
    expect([thrownBy(() => scope.dispose()), calls]).toEqual(['failed', ['ran']]);
  });

  it('refuses a missing function at the call', () => {
    const scope = new Scope();
    expect(() => scope.adopt({}, 'destroy')).toThrow(new TypeError("dispose must be a function, not 'destroy'"));
    expect(scope.size).toBe(0);
  });

  it.each([{ destroy() {} }, { disconnect() {} }, 7])('is named by the error of scope.add(%o)', (value) => {
    expect(() => new Scope().add(value)).toThrow(/use scope\.adopt/);
  });
});
