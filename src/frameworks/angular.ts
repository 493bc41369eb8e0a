/**
 * Signals, subscriptions and objects that end with a component, directive or service.
 * @module belfry/angular
 */
export { injectDisposable, injectScope } from './angular/lifetimes.js';
export { injectProperty, injectSubscribe, injectValue } from './angular/subscriptions.js';
