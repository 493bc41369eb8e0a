import { guarded } from '../../errors/report.js';
import { copyOf } from '../clone.js';
import type { Member } from './member.js';

/**
 * Makes `member` its own leader. Messages are cloned and kept in order as they are between tabs, so that a program
 * behaves the same way with and without Web Locks.
 */
export function leadAlone<Request, Update>(member: Member<Request, Update>, signal: AbortSignal): void {
  const queue: (() => void)[] = [];
  function enqueue(task: () => void): void {
    if (queue.push(task) > 1) return;
    for (const next of queue) if (!signal.aborted) guarded(next);
    queue.length = 0;
  }
  function deliver<M>(message: M, handler: (message: M) => void): void {
    const copy = copyOf(message);
    enqueue(() => handler(copy));
  }

  signal.addEventListener('abort', () => member.left?.());
  enqueue(() => {
    const handle = member.lead({
      signal,
      tabs: [''],
      publish: (update) => deliver(update, (copy) => member.receive?.(copy)),
      onLeave() {},
    });
    enqueue(() => member.setRole?.('alone'));
    enqueue(() => member.follow?.((request) => deliver(request, (copy) => handle?.(copy, ''))));
  });
}
