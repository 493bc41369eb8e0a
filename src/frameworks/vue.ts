/**
 * Composables that end their subscriptions with the component, or with any effect scope.
 * @module belfry/vue
 */
import type { Subscription } from '../lifetime/subscription.js';
import type { EventStream } from '../stream/event-stream.js';

export type { UseSubscribeOptions } from './vue/component.js';
export { fromRef } from './vue/from-ref.js';
export { useDisposable, useElement, useScope } from './vue/lifetimes.js';
export { useSubscribe, useValue } from './vue/subscriptions.js';
export { useProperty } from './vue/use-property.js';

// Vue leaves these objects out of its reactive proxies. This makes it leave their types alone too.
declare module '@vue/reactivity' {
  /** @hidden */
  interface RefUnwrapBailTypes {
    belfry: EventStream<unknown> | Subscription;
  }
}
