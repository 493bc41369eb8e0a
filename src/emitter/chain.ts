// Former names, which src/state and src/index.ts still import.
export { enterRaise as enter, EventCycleError, leaveRaise as leave } from '../stream/call-stack.js';
export { callFunctions as callEach } from './raise.js';
