import { expect, it } from 'vitest';
import { createEmitter, scatter } from '../support/helpers';

it('lets a crowd of subscribers go in scattered order, by subscription, handler or key', ({ task }) => {
  // The tracker reads a stack for each subscription, which would take most of a minute at full size.
  const count = task.file.projectName === 'untracked' ? 100_000 : 1000;
  const emitter = createEmitter();
  const { signal } = new AbortController();
  const leavers = Array.from({ length: count }, (_, n) => {
    const handler = () => {};
    const subscription = emitter.event.withPriority(n % 10).subscribe(handler, { key: n, signal });
    return [() => subscription.dispose(), () => emitter.event.off(handler), () => emitter.event.off(n)][n % 3];
  });
  expect([emitter.handlerCount, emitter.observed]).toEqual([count, true]);
  for (const leave of scatter(leavers)) leave();
  expect([emitter.handlerCount, emitter.observed]).toEqual([0, false]);
});
