import { EventBus } from 'belfry';

// Code that is generic over a bus was written when every name was a string or a symbol.
const counts = new Map<string | symbol, number>();

export const count = <Events>(bus: EventBus<Events>) => bus.all.subscribe(({ type }) => counts.set(type, 1));

export const countNamed = <Events extends Record<string, unknown>>(bus: EventBus<Events>) =>
  bus.all.subscribe((event) => counts.set(event.type, 1));

export const create = <Events>() => new EventBus<Events>({ onError: (_error, _value, name) => counts.delete(name) });
