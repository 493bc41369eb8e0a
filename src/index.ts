/**
 * Events, streams, lifetimes, operators and state.
 * @module belfry
 */
export { fromCallback } from './adapters/from-callback.js';
export { fromEvent, type FromEventOptions } from './adapters/from-event.js';
export { EventCycleError } from './stream/call-stack.js';
export type { EmitAsyncOptions } from './emitter/emit-async.js';
export type { EmitterEvent, EventSubscribeOptions } from './emitter/emitter-event.js';
export { Emitter, type EmitterOptions } from './emitter/emitter.js';
export {
  EventBus,
  type BusEvent,
  type BusEvents,
  type BusObserver,
  type EventBusOptions,
} from './emitter/event-bus.js';
export type { Priority } from './emitter/handler-list.js';
export type { DisposableObject } from './lifetime/disposable.js';
export { DisposableMap } from './lifetime/disposable-map.js';
export { Lifecycle } from './lifetime/lifecycle.js';
export { Scope, type ScopeOptions } from './lifetime/scope.js';
export { Slot } from './lifetime/slot.js';
export { Subscription } from './lifetime/subscription.js';
export type { Teardown } from './lifetime/teardown.js';
export { joined } from './live/joined.js';
export type { LiveState } from './live/live-state.js';
export { liveValue, type LiveValue } from './live/live-value.js';
export type { LiveValueOptions } from './live/options.js';
export { decorate } from './operators/decorate.js';
export { isolate } from './operators/isolate.js';
export { mapAsync, type MapAsyncOptions } from './operators/map-async.js';
export { ofType } from './operators/of-type.js';
export { once } from './operators/once.js';
export { pausable } from './operators/pausable.js';
export { weak } from './operators/weak.js';
export { batch } from './state/batch.js';
export type { PropertyChange } from './state/cell.js';
export { derive } from './state/derive.js';
export { ObservableList, type ListChange } from './state/observable-list.js';
export { observeObject, type ObjectChange } from './state/observe-object.js';
export { Property, type PropertyOptions } from './state/property.js';
export type { ReadonlyProperty } from './state/readonly-property.js';
export type { BufferOptions } from './stream/bounded-buffer.js';
export { EventStream, type SubscribeOptions } from './stream/event-stream.js';
export { iterate, type IterateOptions } from './stream/iterate.js';
export { nextEvent, type NextEventOptions } from './stream/next-event.js';
export { stream } from './stream/stream.js';
