import {
  catchError,
  defer,
  EMPTY,
  from,
  ignoreElements,
  map,
  merge,
  of,
  retry,
  Subject,
  switchMap,
  tap,
  timer,
  type Observable,
  type OperatorFunction,
} from 'rxjs';
import { hasMethods } from '../../errors/arguments.js';
import { toSocketUrl } from '../address.js';
import { backoff } from '../backoff.js';
import { decode, encode } from './codec.js';
import { connect, Disconnection, type Connection, type Target } from './connection.js';
import { toHandshakeConnection } from './handshake.js';
import { heartbeat } from './heartbeat.js';
import type { CloseInfo, Settings, SocketUrl } from './options.js';
import { deadline } from './request.js';
import { orFault, SocketError, type Fault, type SocketErrorCode } from '../socket-error.js';

/** A connection that lasts this long resets the back-off. One that opens and drops at once doesn't. */
const STABLE_AFTER = 5000;

export interface SessionListener<In> {
  message(message: In): void;
  error: Fault;
  /** A connection or an attempt has ended. */
  down(willRetry: boolean): void;
}

/** Emits each connection once its handshake is done, reconnects, and errors with a `SocketError` on giving up. */
export function session<In, Out>(
  url: SocketUrl,
  target: Target,
  settings: Settings<In, Out>,
  listener: SessionListener<In>,
): Observable<Connection> {
  const { codec, connectTimeout, retry: policy } = settings;
  let retries = 0;

  function greet(connection: Connection): Observable<Connection> {
    const messages = new Subject<In>();
    connection.frames.subscribe({
      next: (frame) =>
        orFault(listener.error, () => {
          const message = decode(codec, frame, settings.maxMessageSize);
          messages.next(message);
          listener.message(message);
        }),
      complete: () => messages.complete(),
    });
    return resolve(() => settings.handshake?.(toHandshakeConnection(connection, messages, codec))).pipe(
      failAs('handshake', 'The handshake failed'),
      map(() => connection),
    );
  }

  function keepAlive(connection: Connection): Observable<Connection> {
    const pulse = settings.heartbeat;
    const beat = (): unknown => orFault(listener.error, () => connection.send(encode(codec, pulse!.message)));
    const stable = timer(STABLE_AFTER).pipe(
      tap(() => (retries = 0)),
      ignoreElements(),
    );
    return merge(stable, pulse ? heartbeat(connection, beat, pulse) : EMPTY, of(connection));
  }

  function isWorthRetrying(info: CloseInfo): boolean {
    try {
      return policy.when(info);
    } catch (cause) {
      listener.error(new SocketError('retry-when', 'retry.when threw, so the socket retries', cause));
      return true;
    }
  }

  function waitOrGiveUp({ info }: Disconnection): Observable<0> {
    const refused = !isWorthRetrying(info);
    const willRetry = !refused && retries < policy.maxAttempts;
    listener.down(willRetry);
    if (info.error) listener.error(info.error);
    if (willRetry) return timer(backoff(retries++, policy));
    const why = refused ? `retry.when refused close code ${info.code}` : `retry.maxAttempts is ${policy.maxAttempts}`;
    throw new SocketError('gave-up', `Gave up reconnecting: ${why}`);
  }

  return defer(() => {
    let opened = false;
    let ready = false;
    return resolve(() => (typeof url === 'function' ? url() : url)).pipe(
      map((address) => toSocketUrl(address)),
      failAs('url', "Couldn't get a URL to connect to"),
      switchMap((address) => connect(address, target)),
      tap(() => (opened = true)),
      switchMap(greet),
      deadline(
        connectTimeout,
        () =>
          new Disconnection(
            new SocketError(
              'connect-timeout',
              `${opened ? 'The handshake was not done' : 'Not connected'} within ${connectTimeout} ms`,
            ),
          ),
      ),
      tap(() => (ready = true)),
      catchError((end: Disconnection) => {
        if (ready || end.info.error) throw end;
        throw new Disconnection(
          new SocketError('handshake', `The server closed with code ${end.info.code} during the handshake`),
          end.info,
        );
      }),
      switchMap(keepAlive),
    );
  }).pipe(retry({ delay: waitOrGiveUp }));
}

/** What `produce` gives: at once, unless it is a promise. */
function resolve(produce: () => unknown): Observable<unknown> {
  return defer(() => {
    const result = produce();
    return hasMethods(result, 'then') ? from(result as PromiseLike<unknown>) : of(result);
  });
}

function failAs<T>(code: SocketErrorCode, message: string): OperatorFunction<T, T> {
  return catchError((cause) => {
    throw new Disconnection(new SocketError(code, message, cause));
  });
}
