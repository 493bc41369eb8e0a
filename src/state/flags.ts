// The bits of a graph node's `flags`. They share one number so that a single test finds most nodes to be current.

// alien-signals reads these three, and reserves the other bits below 64.
/** A write spreads through the node to its dependents. Every node has this. */
export const MUTABLE = 1;
/** The node has subscribers, so a write queues it. */
export const WATCHING = 2;
/** A write has marked the node: an input may have changed. */
export const PENDING = 32;

/** The node waits for the next flush. */
export const QUEUED = 64;
/** The node must compute or fetch its value again. */
export const OUTDATED = 128;
/** The node is being checked or computed. */
export const UPDATING = 256;
/** The node isn't live, so writes don't mark it. */
export const UNLINKED = 512;

// These three describe a source. A derived node inherits them from all the sources that it depends on.
/** The source can still notify. */
export const OPEN = 1024;
/** The source has completed or failed. */
export const ENDED = 2048;
/** The source's value changes before the graph is notified, as a `BehaviorSubject`'s does. Every read fetches it. */
export const POLLED = 4096;

export const INHERITED = OPEN | ENDED | POLLED;
export const MAYBE_STALE = PENDING | OUTDATED | UPDATING | UNLINKED | POLLED;
