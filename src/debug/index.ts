/**
 * Diagnostics: which subscriptions are active, which line made each, and which raise caused which.
 * @module belfry/debug
 */
export { mountInspector } from './inspector/inspector.js';
export type { PileWarning, TooManySubscriptionsWarning } from './tracker/leak-warnings.js';
export type { TrackingOptions } from './tracker/options.js';
export {
  trackSubscriptions,
  type LiveSubscription,
  type SubscriptionChange,
  type Tracker,
  type TrackerOptions,
} from './tracker/tracker.js';
