/** What went wrong, as the `code` of a `SocketError`. */
export type SocketErrorCode =
  | 'url'
  | 'connect'
  | 'connect-timeout'
  | 'handshake'
  | 'heartbeat-timeout'
  | 'retry-when'
  | 'gave-up'
  | 'decode'
  | 'invalid'
  | 'too-large'
  | 'encode'
  | 'match'
  | 'gap'
  | 'queue-full'
  | 'closed'
  | 'request-timeout'
  | 'remote'
  | 'malformed-link-message';

/**
 * One problem that a Standard Schema found in a message.
 * @inline
 */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/**
 * The HTTP response with which a server refused an event stream.
 * @inline
 */
export interface RefusedResponse {
  readonly status: number;
  readonly headers: Headers;
  /** The first 64 kB of the body, as text. */
  readonly body: string;
}

/**
 * An error of a socket, a hub, an event stream, a port or a link. Its `message` is safe to log: it is cut after 300
 * characters, and shows no secret part of a URL. Its `cause`, `issues` and `response` are left as they were.
 */
export class SocketError extends Error {
  override readonly name = 'SocketError';
  readonly code: SocketErrorCode;
  /** For a `gap`: the topic's key, or its `id` if it has none. */
  declare readonly topic?: string | number | symbol;
  /** For an `invalid` message: the problems that the schema found. */
  declare readonly issues?: readonly SchemaIssue[];
  /** For an event stream that was read with `fetch`: the response that refused it. */
  declare readonly response?: RefusedResponse;

  /** @internal */
  constructor(code: SocketErrorCode, message: string, cause?: unknown) {
    super(
      // The text may quote a whole message from a peer. Cutting it first could hide a password from `redact`.
      redact(cause === undefined ? message : `${message}: ${describe(cause)}`).replace(/^(.{300}).+/s, '$1…'),
      cause === undefined ? {} : { cause },
    );
    this.code = code;
  }
}

/** Receives an error that has no caller to be thrown to. */
export type ErrorHandler = (error: SocketError) => void;

/** Calls the user's callback. If it throws, this throws a `SocketError` that has `code` and mentions `name`. */
export function callUser<R>(code: SocketErrorCode, name: string, callback: () => R): R {
  try {
    return callback();
  } catch (cause) {
    throw new SocketError(code, `${name} threw`, cause);
  }
}

/** Returns `action(argument)`. If that throws, which must be a `SocketError`, the error goes to `onError`. */
export function tryOrReport<R, A>(onError: ErrorHandler, action: (argument: A) => R, argument?: A): R | undefined {
  try {
    return action(argument as A);
  } catch (error) {
    onError(error as SocketError);
  }
}

/** Returns the message of anything that was thrown. */
export function describe(error: unknown): string {
  const text = (error as Partial<Error> | null)?.message ?? error;
  return typeof text === 'string' ? text : `a thrown ${typeof error}`;
}

/**
 * Removes the credentials and the query of each URL in `text`. The path of an absolute URL may hold a key too, so it
 * stays only if it is one short word, such as `/live`.
 */
export function redact(text: string): string {
  // A peer may have written the text. Both patterns are linear: the first stops at a slash, the second can't fail.
  return text
    .replace(/\/\/[^\s/]*@/g, '//')
    .replace(/(\/\/[^\s/?#]*(?:\/[a-z]{0,10}:?(?![^\s?#]))?|\/[^\s?#]*)\S*/g, '$1');
}
