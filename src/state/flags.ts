// The bits of a graph node's `flags`. They share one number so that a single test finds most nodes to be current.

/** A write has marked the node, so it may be out of date. */
export const STALE = 1;
/** An input has changed, so the node must call `compute`. */
export const MUST_RECOMPUTE = 2;
/** The node is being checked or computed. */
export const UPDATING = 4;
/** The node's `compute` reads its inputs with `get`, so they can differ from run to run. */
export const USES_GET = 8;
/** The node's current run has read an input that the last one didn't. */
export const NEW_INPUTS = 16;
/** A subscriber may have found the property failing since it last published a value. */
export const WAS_FAILING = 32;
/** The node is inactive, so writes don't mark it. */
export const UNLINKED = 64;

// These three describe a source. A derived node inherits them from all the sources that it depends on.
/** The source can still notify. */
export const OPEN = 128;
/** The source has completed or failed. */
export const ENDED = 256;
/** The source's value changes before the graph is notified, as a `BehaviorSubject`'s does. Every read fetches it. */
export const POLLED = 512;

export const FROM_SOURCES = OPEN | ENDED | POLLED;
/** A node with none of these is current. */
export const UNCHECKED = STALE | UNLINKED | MUST_RECOMPUTE | UPDATING | POLLED;
