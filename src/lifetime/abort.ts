import { guarded } from '../errors/report.js';

/** The callbacks that wait for one signal. The set is also that signal's listener, through `handleEvent`. */
interface AbortGroup extends Set<() => void> {
  /** Adds or removes the group's listeners. */
  listen(method: 'addEventListener' | 'removeEventListener'): void;
  handleEvent(): void;
}

// Each signal gets one listener. In Node, adding another takes linear time, and the eleventh prints a warning.
const groups = /* @__PURE__ */ new WeakMap<AbortSignal, AbortGroup>();

/** Calls `callback` when `signal` aborts, which it must not have yet. Returns a function that cancels this. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const group = groups.get(signal) ?? createGroup(signal);
  if (!group.size) group.listen('addEventListener');
  group.add(callback);
  return () => {
    if (group.delete(callback) && !group.size) group.listen('removeEventListener');
  };
}

function createGroup(signal: AbortSignal): AbortGroup {
  const group = new Set() as AbortGroup;
  // An earlier listener may stop the abort event. A signal from `AbortSignal.any` still aborts, so both are used.
  const follower = (signal.constructor as Partial<typeof AbortSignal>).any?.([signal]);
  const relay = follower && typeof WeakRef === 'function' ? weakly(new WeakRef(group)) : group;
  group.listen = (method) => {
    signal[method]('abort', group);
    follower?.[method]('abort', relay);
  };
  group.handleEvent = () => {
    group.listen('removeEventListener');
    for (const callback of group) if (group.delete(callback)) guarded(callback);
  };
  groups.set(signal, group);
  return group;
}

// Node keeps a signal from `AbortSignal.any` alive while it has a listener, so that listener must not hold the group.
function weakly(group: WeakRef<AbortGroup>): () => void {
  return () => group.deref()?.handleEvent();
}
