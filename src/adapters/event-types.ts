/* eslint-disable @typescript-eslint/no-empty-object-type -- see the comment on the global interfaces */

// Works out, from the type of a target, which event names `fromEvent` accepts and which value (payload) each delivers.
// DOM targets are read from the DOM's event maps and `on…` properties, typed Node emitters from their type argument,
// and other emitters from the overloads of `on` or `addListener`.

import type { Detach } from './detach.js';
import type { NarrowByName } from './narrow-by-name.js';

declare global {
  // The DOM lib fills these in. They are declared here so that a project without that lib still compiles.
  interface DocumentEventMap {}
  interface HTMLElementEventMap {}
  interface WindowEventMap {}
}

/** @inline */
type Method = (...args: never) => unknown;

/** Something that `fromEvent` can listen to. */
export type EventSourceLike =
  | { addEventListener: Method; removeEventListener: Method }
  | { on: Method; off: Method }
  | { on: Method; removeListener: Method }
  | { addListener: Method; removeListener: Method }
  | { on: (...args: never) => Detach }
  | { addListener: (...args: never) => Detach };

/**
 * A source, or a list of them.
 * @inline
 */
export type Sources = EventSourceLike | ArrayLike<EventSourceLike>;

/**
 * `Target` itself if it is a source, or else the type of its items.
 * @inline
 */
export type SourceIn<
  Target,
  Member = Target extends ArrayLike<infer Item> ? Item : never,
> = Target extends EventSourceLike ? Target : Member;

/**
 * TypeScript can't evaluate the conditional types below for a generic type such as `this`. `MembersOf` copies the
 * members that they need into a type that isn't generic.
 * @inline
 */
export type MembersOf<Target> = { [Key in keyof Target & InspectedKey]?: Target[Key] };

// Only these keys are copied. In `clicks = fromEvent(this, 'click')`, copying `clicks` would make it depend on itself.
type InspectedKey =
  | 'window'
  | 'nodeType'
  | 'tagName'
  | 'dispatchEvent'
  | 'emit'
  | 'eventNames'
  | 'off'
  | `on${Lowercase<string>}`
  | `${'add' | 'remove' | 'addEvent' | 'removeEvent' | 'prepend' | 'prependOnce'}Listener`
  | `${'raw' | 'removeAll' | 'getMax' | 'setMax'}Listeners`
  | 'listeners'
  | 'listenerCount';

/** The names that the type of `Target` allows. */
export type EventNameOf<Target> = (DomName<Target> | EmitterName<Target>) & PropertyKey;

/** What the event `Name` of `Target` delivers. */
export type PayloadOf<Target, Name extends EventNameOf<Target>, Options = unknown> = [
  WideNames<EventNameOf<Target>>,
] extends [never]
  ? Payloads<Target, Options>[Name]
  : Payload<Target, Name, Options>;

/** The name types that stand for many names, as `string` does. */
type WideNames<Name> = Name extends PropertyKey ? ({} extends Record<Name, 1> ? Name : never) : never;

/** The payloads by name. TypeScript can resolve a generic name in an indexed type, but not in a conditional type. */
type Payloads<Target, Options> = { [Name in EventNameOf<Target>]: Payload<Target, Name, Options> } & {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- only a name of type `any` gets here
  [name: string]: Payload<Target, any, Options>;
};

// Only Node's kind of emitter has `prepend`, so with that option its types apply.
type Payload<Target, Name, Options> = Options extends { prepend: true }
  ? EmitterPayload<Target, Name>
  : Name extends DomName<Target>
    ? DomPayload<Target, Name>
    : EmitterPayload<Target, Name>;

// TypeScript can only infer overloads by position, so this sees the last 24 of them.
type Overloads<F> = F extends {
  (name: infer N0, listener: infer L0, ...rest: never): unknown;
  (name: infer N1, listener: infer L1, ...rest: never): unknown;
  (name: infer N2, listener: infer L2, ...rest: never): unknown;
  (name: infer N3, listener: infer L3, ...rest: never): unknown;
  (name: infer N4, listener: infer L4, ...rest: never): unknown;
  (name: infer N5, listener: infer L5, ...rest: never): unknown;
  (name: infer N6, listener: infer L6, ...rest: never): unknown;
  (name: infer N7, listener: infer L7, ...rest: never): unknown;
  (name: infer N8, listener: infer L8, ...rest: never): unknown;
  (name: infer N9, listener: infer L9, ...rest: never): unknown;
  (name: infer N10, listener: infer L10, ...rest: never): unknown;
  (name: infer N11, listener: infer L11, ...rest: never): unknown;
  (name: infer N12, listener: infer L12, ...rest: never): unknown;
  (name: infer N13, listener: infer L13, ...rest: never): unknown;
  (name: infer N14, listener: infer L14, ...rest: never): unknown;
  (name: infer N15, listener: infer L15, ...rest: never): unknown;
  (name: infer N16, listener: infer L16, ...rest: never): unknown;
  (name: infer N17, listener: infer L17, ...rest: never): unknown;
  (name: infer N18, listener: infer L18, ...rest: never): unknown;
  (name: infer N19, listener: infer L19, ...rest: never): unknown;
  (name: infer N20, listener: infer L20, ...rest: never): unknown;
  (name: infer N21, listener: infer L21, ...rest: never): unknown;
  (name: infer N22, listener: infer L22, ...rest: never): unknown;
  (name: infer N23, listener: infer L23, ...rest: never): unknown;
}
  ? | [N0, L0]
    | [N1, L1]
    | [N2, L2]
    | [N3, L3]
    | [N4, L4]
    | [N5, L5]
    | [N6, L6]
    | [N7, L7]
    | [N8, L8]
    | [N9, L9]
    | [N10, L10]
    | [N11, L11]
    | [N12, L12]
    | [N13, L13]
    | [N14, L14]
    | [N15, L15]
    | [N16, L16]
    | [N17, L17]
    | [N18, L18]
    | [N19, L19]
    | [N20, L20]
    | [N21, L21]
    | [N22, L22]
    | [N23, L23]
  : never;

/** The `[name, listener]` parameter types of each overload of the method `Key`. */
type NameListenerPairs<Target, Key> = Key extends keyof Target ? Overloads<Target[Key]> : never;

/** Leaves out the catch-all overload that takes any string. */
type WithoutCatchAll<R> = R extends [infer Name, unknown] ? (string extends Name ? never : R) : never;
type NameIn<R> = R extends [infer Name, unknown] ? Name : never;
type ListenerIn<R, Name> = R extends [infer Names, infer Listener] ? (Name extends Names ? Listener : never) : never;
/** `T`, or `Otherwise` if `T` is `never`. */
type Or<T, Otherwise> = [T] extends [never] ? Otherwise : T;
type AnyToUnknown<T> = 0 extends 1 & T ? unknown : T;

/**
 * Narrows `Union`, the payload that was read from the method `Key`. If the method has overloads, TypeScript ignores
 * their type parameters and accepts any listener. So only a single signature, whose listener takes one value at most, is asked.
 */
type ForName<Target, Key extends string, Name, Union> = Target extends {
  [_ in Key]: (name: infer Names, listener: infer Listener extends Method, ...rest: never) => unknown;
}
  ? [NameListenerPairs<Target, Key>, Parameters<Listener>['length']] extends [[Names, Listener], 0 | 1]
    ? Or<NarrowByName<Target, Key, Name, Union>, Union>
    : Union
  : Union;

// An emitter whose `removeEventListener` takes only a name, as Konva's does, is listened to through `on`.
type DomPairs<Target> = Target extends { on: Method; removeEventListener: (...args: infer Arguments) => unknown }
  ? Arguments['length'] extends 1
    ? never
    : NameListenerPairs<Target, 'addEventListener'>
  : NameListenerPairs<Target, 'addEventListener'>;
// The type of `Element` lists only a few names, though every element has those of the map.
type DomName<Target> =
  | ListedDomName<Target>
  | (Target extends { tagName: string; addEventListener: Method } ? keyof HTMLElementEventMap : never);
// These are the names that `addEventListener` lists. If it lists none, any string will do, unless the target is an
// emitter: one that has `on` and no `dispatchEvent`.
type ListedDomName<Target> = NameIn<
  Or<
    WithoutCatchAll<DomPairs<Target>>,
    Target extends { dispatchEvent: Method }
      ? DomPairs<Target>
      : Target extends { on: Method }
        ? never
        : DomPairs<Target>
  >
>;

// For nodes and windows the event maps are tried first: `focusin` has no `on…` property, and `onerror` has another
// type.
type DomPayload<Target, Name> = Or<
  Target extends { window: unknown }
    ? Lookup<WindowEventMap, Name>
    : Target extends { nodeType: number }
      ? Or<Lookup<HTMLElementEventMap, Name>, Lookup<DocumentEventMap, Name>>
      : never,
  Or<
    FirstArgument<Lookup<Target, `on${Name & string}`>>,
    Or<ForName<Target, 'addEventListener', Name, FirstArgument<DomListener<Target, Name>>>, unknown>
  >
>;
type DomListener<Target, Name> = ListenerIn<Or<WithoutCatchAll<DomPairs<Target>>, DomPairs<Target>>, Name>;
type Lookup<Map, Name> = Name extends keyof Map ? Map[Name] : never;
type FirstArgument<F> = F extends (event: infer E, ...rest: never) => unknown ? AnyToUnknown<E> : never;

// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- it is an error only in some projects
/** @ts-ignore -- Without Node's types, this is `any`. The directive is a doc comment so that `.d.ts` files keep it. */
type NodeEmitter<Events extends Record<keyof Events, unknown[]>> = import('node:events').EventEmitter<Events>;

/** The event map of a typed Node emitter, or else `never`. For a subclass, TypeScript can recover only the names. */
type NodeEvents<Target> = Target extends { prependListener: Method; rawListeners: Method }
  ? // Testing against the whole class would never resolve for a generic `this`. So with `| object` the first test only
    // infers `Events`, and the second checks just two methods.
    Target extends NodeEmitter<infer Events> | object
    ? Target extends Pick<NodeEmitter<Events>, 'emit' | 'eventNames'>
      ? ListedEvents<Events>
      : never
    : never
  : never;

/** `Events`, or `never` if that type names no events. */
type ListedEvents<Events> = Events extends unknown[]
  ? never
  : string extends keyof Events
    ? never
    : [keyof Events] extends [never]
      ? never
      : Events;

type EmitterPairs<Target> = Or<NameListenerPairs<Target, 'on'>, NameListenerPairs<Target, 'addListener'>>;

type EmitterName<Target> = [NodeEvents<Target>] extends [never]
  ? NameIn<EmitterPairs<Target>>
  : keyof NodeEvents<Target>;

type EmitterPayload<Target, Name> = [NodeEvents<Target>] extends [never]
  ? Or<
      ForName<Target, 'on', Name, ListenerPayload<Or<NamedListener<Target, Name>, CatchAllListener<Target, Name>>>>,
      unknown
    >
  : ArgumentsPayload<Lookup<NodeEvents<Target>, Name>>;

type NamedListener<Target, Name> = PreferWithParameters<
  Accepted<Target, Name, ListenerIn<WithoutCatchAll<EmitterPairs<Target>>, Name>>
>;
type CatchAllListener<Target, Name> = ListenerIn<
  Exclude<EmitterPairs<Target>, WithoutCatchAll<EmitterPairs<Target>>>,
  Name
>;

/** A listener without parameters is accepted for every name, so it counts only where no other is. */
type PreferWithParameters<Listeners> = Or<Exclude<Listeners, () => unknown>, Listeners>;

/** A generic `on` yields the listeners of all its names. This keeps those that it accepts for `Name`. */
type Accepted<Target, Name, Listener> = Listener extends unknown
  ? Target extends
      { on: (name: Name, listener: Listener) => unknown } | { addListener: (name: Name, listener: Listener) => unknown }
    ? Listener
    : never
  : never;

type ListenerPayload<Listener> = Listener extends (...args: infer Arguments) => unknown
  ? ArgumentsPayload<Arguments>
  : never;

/** No argument gives `undefined`, one gives itself, and several give an array. */
type ArgumentsPayload<Arguments> = Arguments extends readonly unknown[]
  ? number extends Arguments['length']
    ? unknown
    : | (0 extends Arguments['length'] ? undefined : never)
      | (1 extends Arguments['length'] ? AnyToUnknown<Arguments[0]> : never)
      | (Arguments['length'] extends 0 | 1 ? never : Arguments)
  : never;
