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
  | 'too-large'
  | 'encode'
  | 'match'
  | 'queue-full'
  | 'closed'
  | 'request-timeout'
  | 'malformed-link-message';

/** A fault of a socket, a port or a link. Its message holds no query or credentials of a URL. */
export class SocketError extends Error {
  override readonly name = 'SocketError';
  readonly code: SocketErrorCode;

  /** @internal */
  constructor(code: SocketErrorCode, message: string, cause?: unknown) {
    super(
      redact(cause === undefined ? message : `${message}: ${describe(cause)}`),
      cause === undefined ? {} : { cause },
    );
    this.code = code;
  }
}

export function describe(error: unknown): string {
  const text = (error as Partial<Error> | null)?.message ?? error;
  return typeof text === 'string' ? text : `a thrown ${typeof error}`;
}

/** For text of other people's making, which may quote any URL. */
function redact(text: string): string {
  return text.replace(/\/\/[^\s/]*@/g, '//').replace(/(\/[^\s?#]*)[?#]\S*/g, '$1');
}
