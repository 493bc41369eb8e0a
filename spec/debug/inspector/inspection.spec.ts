import { expect, it } from 'vitest';
import { Inspection } from '../../../src/debug/inspector/inspection';
import { preview } from '../../../src/debug/inspector/preview';
import { watch } from '../../../src/debug/tracker/recorder';
import { collectGarbage, createEmitter, own, throwing } from '../../support/helpers';

function inspect() {
  const inspection = new Inspection();
  own(watch(inspection));
  return inspection;
}

const cyclic = { name: 'loop' };
cyclic.self = cyclic;
const revoked = Proxy.revocable({}, {});
revoked.revoke();

it.each([
  ['{name: "loop", self: {name: "loop", self: {…}}}', () => cyclic],
  [`"${'x'.repeat(40)}…"`, () => 'x'.repeat(1e7)],
  ['[0, 0, 0, 0, … 999996 more]', () => Array(1e6).fill(0)],
  ['Uint8Array(1000000 bytes)', () => new Uint8Array(1e6)],
  [
    '{bad: (getter), toString: ƒ}',
    () => ({
      get bad() {
        throw new Error();
      },
      toString: throwing('called'),
    }),
  ],
  ['(unreadable)', () => revoked.proxy],
  ['[null, 1n, Map(0), RangeError "why"]', () => [null, 1n, new Map(), new RangeError('why')]],
])('previews %s', (text, create) => {
  expect(preview(create())).toBe(text);
});

it('knows which raise caused which, also through a queue', () => {
  const inspection = inspect();
  const [queued, other] = [createEmitter({ name: 'queued', reentrancy: 'queued' }), createEmitter({ name: 'other' })];
  queued.event.subscribe((n) => (n === 1 ? queued.emit(2) : other.collect()));
  queued.emit(1);
  other.emit();
  const timeline = inspection.timeline();
  expect(timeline.map(({ name, depth }) => `${depth} ${name}`)).toEqual(['0 queued', '1 queued', '2 other', '0 other']);
  expect(timeline.map(({ cause }) => cause?.id)).toEqual([undefined, timeline[0].id, timeline[1].id, undefined]);
});

it('retains no value, and only the latest raises', async () => {
  const [inspection, emitter] = [inspect(), createEmitter()];
  for (let n = 0; n < 10_000; n++) emitter.emit(n);
  inspection.refresh();
  const ref = new WeakRef({ last: true });
  emitter.emit(ref.deref());
  await collectGarbage();
  expect([ref.deref(), inspection.timeline().length, inspection.timeline().at(-1).preview]).toEqual([
    undefined,
    200,
    '{last: true}',
  ]);
});

it('marks a site that keeps growing, until it shrinks', () => {
  const [inspection, emitter] = [inspect(), createEmitter()];
  const subscriptions = [];
  const marks = [1, 2, 3, 4].map(
    () => subscriptions.push(emitter.event.subscribe()) && inspection.refresh().events[0].growing,
  );
  subscriptions[0].dispose();
  expect([...marks, inspection.refresh().events[0].growing]).toEqual([false, false, false, true, false]);
});
