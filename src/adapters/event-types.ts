/* eslint-disable @typescript-eslint/no-empty-object-type -- see the comment on the global interfaces */

import type { Detach } from './detach.js';

declare global {
  // Empty here, and filled by the DOM lib where a project has it. Without them, a Node project would not compile.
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
 * The source that `Target` is, or else those that it lists.
 * @inline
 */
export type SourceIn<
  Target,
  Member = Target extends ArrayLike<infer Item> ? Item : never,
> = Target extends EventSourceLike ? Target : Member;

/**
 * The conditional types below never resolve on a generic type such as `this`. Inferring `Target` through this gives a
 * copy of its members that isn't generic.
 * @inline
 */
export type MembersOf<Target> = { [Key in keyof Target & TellingKey]?: Target[Key] };

// Only what those types read. To copy a field that the call initialises would be circular.
type TellingKey =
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
  Patterns<EventNameOf<Target>>,
] extends [never]
  ? Payloads<Target, Options>[Name]
  : Payload<Target, Name, Options>;

/** Those that stand for many names, as `string` does. */
type Patterns<Name> = Name extends PropertyKey ? ({} extends Record<Name, 1> ? Name : never) : never;

/** TypeScript can follow a generic name through a look-up, but not through a condition. */
type Payloads<Target, Options> = { [Name in EventNameOf<Target>]: Payload<Target, Name, Options> } & {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- only a name of type `any` gets here
  [name: string]: Payload<Target, any, Options>;
};

type Payload<Target, Name, Options> = Options extends { prepend: true }
  ? EmitterPayload<Target, Name>
  : Name extends DomName<Target>
    ? DomPayload<Target, Name>
    : EmitterPayload<Target, Name>;

// TypeScript can only read overloads by position. Those before the last 24 are out of reach.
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

type Registrations<Target, Key> = Key extends keyof Target ? Overloads<Target[Key]> : never;

/** Without the catch-all overload that takes any string. */
type Specific<R> = R extends [infer Name, unknown] ? (string extends Name ? never : R) : never;
type NameIn<R> = R extends [infer Name, unknown] ? Name : never;
type ListenerIn<R, Name> = R extends [infer Names, infer Listener] ? (Name extends Names ? Listener : never) : never;
type Or<T, Otherwise> = [T] extends [never] ? Otherwise : T;
type NotAny<T> = 0 extends 1 & T ? unknown : T;

type DomRegistrations<Target> = Registrations<Target, 'addEventListener'>;
// The type of `Element` lists only a few names, though every element has those of the map.
type DomName<Target> =
  | ListedDomName<Target>
  | (Target extends { tagName: string; addEventListener: Method } ? keyof HTMLElementEventMap : never);
type ListedDomName<Target> = NameIn<
  Or<
    Specific<DomRegistrations<Target>>,
    Target extends { dispatchEvent: Method }
      ? DomRegistrations<Target>
      : Target extends { on: Method }
        ? never
        : DomRegistrations<Target>
  >
>;

// The maps come first for nodes and windows: `focusin` has no `on…` property, and that of `error` is mistyped.
type DomPayload<Target, Name> = Or<
  Target extends { window: unknown }
    ? Lookup<WindowEventMap, Name>
    : Target extends { nodeType: number }
      ? Or<Lookup<HTMLElementEventMap, Name>, Lookup<DocumentEventMap, Name>>
      : never,
  Or<
    FirstArgument<Lookup<Target, `on${Name & string}`>>,
    Or<FirstArgument<ListenerIn<Or<Specific<DomRegistrations<Target>>, DomRegistrations<Target>>, Name>>, unknown>
  >
>;
type Lookup<Map, Name> = Name extends keyof Map ? Map[Name] : never;
type FirstArgument<F> = F extends (event: infer E, ...rest: never) => unknown ? NotAny<E> : never;

// eslint-disable-next-line @typescript-eslint/ban-ts-comment -- it is an error only in some projects
/** @ts-ignore -- Node's types may be absent, and then this is `any`. Only a doc comment survives into the declarations. */
type NodeEmitter<Events extends Record<keyof Events, unknown[]>> = import('node:events').EventEmitter<Events>;

/** The event map of a typed Node emitter, else `never`. Of a subclass, TypeScript can recover only the names. */
type NodeEvents<Target> = Target extends { prependListener: Method; rawListeners: Method }
  ? // This only infers. A test of methods that return a generic `this` would never resolve.
    Target extends NodeEmitter<infer Events> | object
    ? Target extends Pick<NodeEmitter<Events>, 'emit' | 'eventNames'>
      ? ListedEvents<Events>
      : never
    : never
  : never;

type ListedEvents<Events> = Events extends unknown[]
  ? never
  : string extends keyof Events
    ? never
    : [keyof Events] extends [never]
      ? never
      : Events;

type EmitterRegistrations<Target> = Or<Registrations<Target, 'on'>, Registrations<Target, 'addListener'>>;

type EmitterName<Target> = [NodeEvents<Target>] extends [never]
  ? NameIn<EmitterRegistrations<Target>>
  : keyof NodeEvents<Target>;

type EmitterPayload<Target, Name> = [NodeEvents<Target>] extends [never]
  ? Or<ListenerPayload<Or<NamedListener<Target, Name>, CatchAllListener<Target, Name>>>, unknown>
  : ArgumentsPayload<Lookup<NodeEvents<Target>, Name>>;

type NamedListener<Target, Name> = Fullest<
  Accepted<Target, Name, ListenerIn<Specific<EmitterRegistrations<Target>>, Name>>
>;
type CatchAllListener<Target, Name> = ListenerIn<
  Exclude<EmitterRegistrations<Target>, Specific<EmitterRegistrations<Target>>>,
  Name
>;

/** A listener without parameters is accepted for every name, so it counts only where no other is. */
type Fullest<Listeners> = Or<Exclude<Listeners, () => unknown>, Listeners>;

/** A generic `on` yields the listeners of all its names. This keeps those that it takes for `Name`. */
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
      | (1 extends Arguments['length'] ? NotAny<Arguments[0]> : never)
      | (Arguments['length'] extends 0 | 1 ? never : Arguments)
  : never;
