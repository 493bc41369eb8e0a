import {
  catchError,
  defer,
  EMPTY,
  forkJoin,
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
import { Sink } from '../../stream/sink.js';
import { toSocketUrl } from '../address.js';
import { toHeaders } from '../headers.js';
import { resolve, type PerAttempt } from '../resolve.js';
import { backoff } from '../../retry/backoff.js';
import { Disconnection, giveUp, pause, STABLE_AFTER } from '../retry.js';
import { validate } from '../schema.js';
import { ask, orFault, SocketError, type Fault, type SocketErrorCode } from '../socket-error.js';
import { decode, encode, isPadding } from './codec.js';
import { connect, type Connection, type Farewell } from './connection.js';
import { toHandshakeConnection } from './handshake.js';
import { heartbeat } from './heartbeat.js';
import { toProtocols, type Settings } from './options.js';
import { deadline } from './request.js';
import { argumentsFor, type RawSocket, type SocketConstructor } from './runtime.js';

export interface SessionListener<In> {
  message(message: In): void;
  error: Fault;
  /** A connection or an attempt has ended. */
  down(willRetry: boolean): void;
  /** Asked at the moment of closing. */
  farewell: () => Farewell;
}

/** Emits each connection once its handshake is done, reconnects, and errors with a `SocketError` on giving up. */
export function session<In, Out>(
  url: PerAttempt<string | URL>,
  WebSocket: SocketConstructor,
  settings: Settings<In, Out>,
  listener: SessionListener<In>,
): Observable<Connection> {
  const { codec, ignore, connectTimeout, retry: policy } = settings;
  let retries = 0;

  function greet(connection: Connection): Observable<Connection> {
    const messages = new Subject<In>();
    const read = (frame: string | ArrayBuffer): void => {
      if (isPadding(codec, frame) || (ignore && ask('decode', 'ignore', () => ignore(frame)))) return;
      const message = validate(settings.schema, decode(codec, frame, settings.maxMessageSize));
      messages.next(message);
      listener.message(message);
    };
    connection.frames.subscribe(
      new Sink<string | ArrayBuffer>({
        next: (frame) => orFault(listener.error, read, frame),
        complete: () => messages.complete(),
      }),
    );
    return resolve(() => settings.handshake?.(toHandshakeConnection(connection, messages, codec))).pipe(
      failAs('handshake', 'The handshake failed'),
      map(() => connection),
    );
  }

  function keepAlive(connection: Connection): Observable<Connection> {
    const pulse = settings.heartbeat;
    const beat = (): unknown =>
      orFault(listener.error, () => connection.send(pulse!.frame ?? encode(codec, pulse!.message as Out)));
    const stable = timer(STABLE_AFTER).pipe(
      tap(() => (retries = 0)),
      ignoreElements(),
    );
    return merge(stable, pulse ? heartbeat(connection, beat, pulse) : EMPTY, of(connection));
  }

  function waitOrGiveUp({ info }: Disconnection): Observable<unknown> {
    const gaveUp = giveUp(retries, policy, info, listener.error);
    listener.down(!gaveUp);
    if (info.error) listener.error(info.error);
    if (gaveUp) throw gaveUp;
    return pause(backoff(retries++, policy));
  }

  const dial = forkJoin([
    resolve(url).pipe(
      map((address) => toSocketUrl(address)),
      failAs('url', "Couldn't get a URL to connect to"),
    ),
    resolve(settings.protocols).pipe(
      map((protocols) => toProtocols(protocols, 'protocols')),
      failAs('connect', "Couldn't get the protocols"),
    ),
    resolve(settings.headers).pipe(
      map((headers) => headers && toHeaders(headers, 'headers')),
      failAs('connect', "Couldn't get the headers"),
    ),
  ]).pipe(
    switchMap(([address, protocols, headers]) => {
      const create = (): RawSocket =>
        new WebSocket(address, ...(argumentsFor(WebSocket, protocols, headers) as [])) as RawSocket;
      return connect(address, create, listener.farewell);
    }),
  );

  return defer(() => {
    let opened = false;
    let ready = false;
    return dial.pipe(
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

function failAs<T>(code: SocketErrorCode, message: string): OperatorFunction<T, T> {
  return catchError((cause) => {
    throw new Disconnection(new SocketError(code, message, cause));
  });
}
