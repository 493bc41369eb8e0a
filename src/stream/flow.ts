// A former name, which src/state still imports.
export { routeError as passOn } from './call-stack.js';
