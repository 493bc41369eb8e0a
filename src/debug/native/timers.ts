import { VirtualAction } from 'rxjs';
import { isObject } from '../../errors/arguments.js';
import { DISPOSE } from '../../lifetime/dispose-symbol.js';
import type { Call, Method, Patches } from './patches.js';
import { platformOrigin, type ResourceLog } from './resource.js';
import { TimerChains } from './timer-chains.js';

const FOLLOW = { followAssignments: true };

/** Tracks intervals, and the timeouts and animation frames that keep renewing themselves. */
export function trackTimers(patches: Patches, log: ResourceLog): void {
  const chains = new TimerChains(log);
  // Each map has the function to call when a timer is cleared. `clearTimeout` and `clearInterval` clear both kinds.
  const [timers, frames] = [new Map<unknown, () => void>(), new Map<unknown, () => void>()];

  function clear(pending: typeof timers, handle: unknown): void {
    const id = idOf(handle);
    pending.get(id)?.();
    pending.delete(id);
  }

  function remember(pending: typeof timers, handle: unknown, onClear: () => void): void {
    pending.set(idOf(handle), onClear);
    if (!isObject(handle)) return;
    // Node's timers can also be cleared through their own methods.
    for (const key of ['close', DISPOSE])
      patches.onEnd(Reflect.getPrototypeOf(handle), key, (receiver) => clear(timers, receiver));
  }

  function startInterval({ site, proceed }: Call): unknown {
    const handle = proceed();
    remember(timers, handle, log.start({ kind: 'timer', origin: platformOrigin('setInterval'), site, handle }));
    return handle;
  }

  function startOnce(name: string, pending: typeof timers, { args, site, proceed }: Call): unknown {
    const [callback, ...rest] = args;
    if (typeof callback !== 'function') return proceed();
    const timer = chains.add(name, callback as Method, site, Number(rest[0]) || 0);
    let handle: unknown = undefined;
    function fire(this: unknown, ...values: unknown[]): unknown {
      pending.delete(idOf(handle));
      return chains.run(timer, () => Reflect.apply(callback as Method, this, values));
    }
    handle = proceed([fire, ...rest]);
    // A test's stand-in may have called the callback already.
    if (timer.isPending) remember(pending, handle, () => chains.cancel(timer));
    return handle;
  }

  patches.onStart(globalThis, 'setInterval', startInterval, FOLLOW);
  for (const [name, pending] of [
    ['setTimeout', timers],
    ['requestAnimationFrame', frames],
  ] as const)
    patches.onStart(globalThis, name, (call) => startOnce(name, pending, call), FOLLOW);
  for (const name of ['clearInterval', 'clearTimeout'])
    patches.onEnd(globalThis, name, (_, [handle]) => clear(timers, handle), FOLLOW);
  patches.onEnd(globalThis, 'cancelAnimationFrame', (_, [handle]) => clear(frames, handle), FOLLOW);

  // RxJS uses `setInterval` even for a single delay. Its timers belong to subscriptions, which are tracked as such.
  // The base class of its timed actions isn't exported, so it is reached through a subclass that is.
  patches.hide(Reflect.getPrototypeOf(VirtualAction.prototype), 'schedule');
}

/** Node's timers are objects, and can also be cleared by the number that they convert to. */
function idOf(handle: unknown): unknown {
  return Number(handle) || handle;
}
