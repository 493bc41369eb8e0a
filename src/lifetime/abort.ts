import { guarded } from '../errors/report.js';

interface AbortGroup extends Set<() => void> {
  handleEvent(): void;
}

// One listener per signal: in Node, each further one costs linear time, and the eleventh prints a warning.
const groups = /* @__PURE__ */ new WeakMap<AbortSignal, AbortGroup>();

/** Calls `callback` when `signal`, which has not aborted yet, does. Returns the function that cancels this. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const group = groups.get(signal) ?? createGroup(signal);
  if (!group.size) signal.addEventListener('abort', group);
  group.add(callback);
  return () => {
    if (group.delete(callback) && !group.size) signal.removeEventListener('abort', group);
  };
}

function createGroup(signal: AbortSignal): AbortGroup {
  const group = new Set() as AbortGroup;
  group.handleEvent = () => group.forEach(guarded);
  groups.set(signal, group);
  return group;
}
