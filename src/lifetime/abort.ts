import { guarded } from '../errors/report.js';

interface AbortGroup extends Set<() => void> {
  /** Adds or removes the listeners of the group. */
  listen(method: 'addEventListener' | 'removeEventListener'): void;
  handleEvent(): void;
}

// One listener per signal: in Node, each further one costs linear time, and the eleventh prints a warning.
const groups = /* @__PURE__ */ new WeakMap<AbortSignal, AbortGroup>();

/** Calls `callback` when `signal`, which has not aborted yet, does. Returns the function that cancels this. */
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
  // An earlier listener may stop the event. A signal that follows this one aborts all the same.
  const follower = (signal.constructor as Partial<typeof AbortSignal>).any?.([signal]);
  const relay = follower && weakly(new WeakRef(group));
  group.listen = (method) => {
    signal[method]('abort', group);
    follower?.[method]('abort', relay!);
  };
  group.handleEvent = () => {
    group.listen('removeEventListener');
    for (const callback of group) if (group.delete(callback)) guarded(callback);
  };
  groups.set(signal, group);
  return group;
}

// Node keeps a follower alive while it has a listener, even when the signal that it follows is gone.
function weakly(group: WeakRef<AbortGroup>): () => void {
  return () => group.deref()?.handleEvent();
}
