/* eslint-disable @typescript-eslint/ban-ts-comment -- the imports fail only in projects without Socket.IO */
/* eslint-disable @typescript-eslint/no-unsafe-assignment -- the rule takes import attributes for an object literal */

// The client has one set of declarations for `import` and another for `require`, and their classes don't match.
// Of all comments, only a doc comment survives into Belfry's declarations.

/** @ts-ignore -- If the package is absent, this is `any`. */
type ImportedSocket<Listen extends object, Emit extends object> = import('socket.io-client', { with: { 'resolution-mode': 'import' } }).Socket<Listen, Emit>; // prettier-ignore

/** @ts-ignore -- If the package is absent, this is `any`. */
type RequiredSocket<Listen extends object, Emit extends object> = import('socket.io-client', { with: { 'resolution-mode': 'require' } }).Socket<Listen, Emit>; // prettier-ignore

/** A `Socket` of `socket.io-client`. */
export type SocketIoSocket<Listen extends object, Emit extends object> =
  ImportedSocket<Listen, Emit> | RequiredSocket<Listen, Emit>;

/**
 * The contract that Socket.IO's event maps describe. An acknowledgement callback becomes the function's result: its
 * first parameter, or with `ErrorFirst` its second.
 */
export interface SocketIoContract<Listen, Emit, ErrorFirst extends boolean = false> {
  events: Signatures<Listen, ErrorFirst>;
  methods: Signatures<Emit, ErrorFirst>;
}

type Signatures<Events, ErrorFirst> = {
  [Name in keyof Events]-?: WithoutCallback<NonNullable<Events[Name]>, ErrorFirst>;
};

type WithoutCallback<Listener, ErrorFirst> = Listener extends (...args: infer Args) => unknown
  ? number extends Args['length']
    ? (...args: 0 extends 1 & Args[number] ? unknown[] : Args) => unknown
    : Required<Args> extends [...infer Rest, (...results: infer Results) => unknown]
      ? (...args: Rest) => ErrorFirst extends true ? AfterError<Results> : Results extends [] ? void : Results[0]
      : (...args: Args) => void
  : never;

/** A result is often declared optional, only because an error comes without one. */
type AfterError<Results> = [Second<Required<Results>>] extends [never] ? void : Second<Required<Results>>;

type Second<Results> = Results extends [unknown, infer Result, ...unknown[]] ? Result : never;
