// This program doesn't import belfry/vue, as the file of a store may not.
import type {
  Emitter,
  EventBus,
  EventStream,
  Lifecycle,
  ObservableList,
  Property,
  ReadonlyProperty,
  Scope,
  Slot,
} from 'belfry';
import type { trackSubscriptions } from 'belfry/debug';
import type { EventSocket, SocketError } from 'belfry/socket';
import { defineStore } from 'pinia';
import { reactive, ref } from 'vue';

interface Objects {
  emitter: Emitter<string, boolean>;
  bus: EventBus<{ saved: string }>;
  stream: EventStream<string>;
  property: Property<number>;
  readonly: ReadonlyProperty<string[]>;
  list: ObservableList<{ id: number }>;
  scope: Scope;
  slot: Slot;
  lifecycle: Lifecycle;
  socket: EventSocket<{ price: number }, string>;
  error: SocketError;
  tracker: ReturnType<typeof trackSubscriptions>;
}
declare const objects: Objects;

export const inReactive: Objects = reactive(objects);
export const inRef: Objects = ref(objects).value;
export const inSetupStore: Objects = defineStore('setup', () => objects)();
export const inOptionsStore: Objects = defineStore('options', { state: () => objects })();
// @ts-expect-error A read-only property is still no Property.
export const writable: Property<string[]> = reactive(objects).readonly;
