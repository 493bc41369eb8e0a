import { Slot } from 'belfry';
import { describe, expect, it } from 'vitest';
import { throwing } from '../support/helpers';

describe('Slot', () => {
  it('disposes the one before, but not when it is set again', () => {
    const calls = [];
    const slot = new Slot();
    const a = () => calls.push('a');
    expect(slot.set(a)).toBe(a);
    slot.set(a);
    expect(calls).toEqual([]);
    slot.set(() => calls.push('b'));
    slot.clear();
    slot.clear();
    slot.set(() => calls.push('c'));
    expect(calls).toEqual(['a', 'b']);
    slot.dispose();
    slot.set(() => calls.push('late'));
    expect(calls).toEqual(['a', 'b', 'c', 'late']);
  });

  it('still owns the new teardown when the old one throws or uses the slot', () => {
    const calls = [];
    const slot = new Slot();
    slot.set(throwing(new Error('old')));
    expect(() => slot.set(() => slot.set(() => calls.push('inner')))).toThrow('old');
    slot.set(() => calls.push('outer'));
    slot.dispose();
    expect(calls).toEqual(['outer', 'inner']);
  });

  it('keeps what it holds when given no teardown', () => {
    const calls = [];
    const slot = new Slot();
    slot.set(() => calls.push('held'));
    expect(() => slot.set(1)).toThrow(/^teardown must be/);
    expect(calls).toEqual([]);
  });
});
