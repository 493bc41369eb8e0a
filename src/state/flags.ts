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
export const MUST_RECOMPUTE = 128;
/** The node is being checked or computed. */
export const UPDATING = 256;
/** The node isn't live, so writes don't mark it. */
export const UNLINKED = 512;
/** The node's `compute` reads its inputs with `get`, so they can differ from run to run. */
export const USES_GET = 1024;
/** The node's current run has read other inputs than the last one. */
export const NEW_INPUTS = 2048;

// These three describe a source. A derived node inherits them from all the sources that it depends on.
/** The source can still notify. */
export const OPEN = 4096;
/** The source has completed or failed. */
export const ENDED = 8192;
/** The source's value changes before the graph is notified, as a `BehaviorSubject`'s does. Every read fetches it. */
export const POLLED = 16384;

export const FROM_SOURCES = OPEN | ENDED | POLLED;
export const MAYBE_STALE = PENDING | MUST_RECOMPUTE | UPDATING | UNLINKED | POLLED;
