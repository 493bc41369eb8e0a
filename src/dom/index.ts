/**
 * Event delegation and the DOM's observers, as streams.
 * @module belfry/dom
 */
export { delegate, type DelegatedEvent, type DelegateOptions } from './delegate.js';
export { fromIntersection, fromMediaQuery, fromMutation, fromResize } from './observers.js';
