/** The cause of a `SocketError`. */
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
  | 'malformed-link-message';

/**
 * What a Standard Schema found wrong.
 * @inline
 */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** A fault of a socket, a port or a link. Its message holds no query or credentials of a URL. */
export class SocketError extends Error {
  override readonly name = 'SocketError';
  readonly code: SocketErrorCode;
  /** For a `gap`: the topic's key, or its `id` if it has none. */
  declare readonly topic?: string | number | symbol;
  /** For an `invalid` message: what the schema found. */
  declare readonly issues?: readonly SchemaIssue[];

  /** @internal */
  constructor(code: SocketErrorCode, message: string, cause?: unknown) {
    super(
      redact(cause === undefined ? message : `${message}: ${describe(cause)}`),
      cause === undefined ? {} : { cause },
    );
    this.code = code;
  }
}

/** Takes an error that has no caller to go to. */
export type Fault = (error: SocketError) => void;

/** Runs the user's callback called `name`, and throws what it throws as a `SocketError`. */
export function ask<R>(code: SocketErrorCode, name: string, callback: () => R): R {
  try {
    return callback();
  } catch (cause) {
    throw new SocketError(code, `${name} threw`, cause);
  }
}

/** Runs `action`, which throws nothing but a `SocketError`, and hands that to `fault`. */
export function orFault<R, A>(fault: Fault, action: (argument: A) => R, argument?: A): R | undefined {
  try {
    return action(argument as A);
  } catch (error) {
    fault(error as SocketError);
  }
}

export function describe(error: unknown): string {
  const text = (error as Partial<Error> | null)?.message ?? error;
  return typeof text === 'string' ? text : `a thrown ${typeof error}`;
}

/** Takes the credentials and the query out of every URL in `text`. */
export function redact(text: string): string {
  return text.replace(/\/\/[^\s/]*@/g, '//').replace(/(\/[^\s?#]*)[?#]\S*/g, '$1');
}
