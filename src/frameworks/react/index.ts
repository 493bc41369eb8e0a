/**
 * Hooks that end their subscriptions with the component.
 * @module belfry/react
 */
export { useDisposable } from './use-disposable.js';
export { useElement } from './use-element.js';
export { useEmitter } from './use-emitter.js';
export { useScope } from './use-scope.js';
export { useSubscribe } from './use-subscribe.js';
export { useValue } from './use-value.js';
