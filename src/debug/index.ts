/**
 * Who is subscribed, from where, and what raised what.
 * @module belfry/debug
 */
export { mountInspector } from './inspector/inspector.js';
export type { PileWarning } from './tracker/piles.js';
export {
  trackSubscriptions,
  type LiveSubscription,
  type SubscriptionChange,
  type Tracker,
  type TrackerOptions,
} from './tracker/tracker.js';
