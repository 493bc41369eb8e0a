// The former place of this class, which src/index.ts still imports.
export { EventCycleError } from '../stream/call-stack.js';
