import { toSocketUrl } from '../address.js';
import type { Attempt } from '../engine/transport.js';
import { toHeaders } from '../headers.js';
import { resolve, type PerAttempt } from '../per-attempt.js';
import { Disconnection } from '../retry.js';
import { validate } from '../schema.js';
import { callUser, SocketError, tryOrReport, type ErrorHandler, type SocketErrorCode } from '../socket-error.js';
import { decode, encode, isPadding, type Frame } from './codec.js';
import { openWebSocket, type CloseArguments, type WebSocketConnection } from './connection.js';
import { createHandshake } from './handshake.js';
import { watchForSilence } from './heartbeat.js';
import { toProtocols, type Settings } from './options.js';
import { argumentsFor, type RawSocket, type SocketConstructor } from './runtime.js';

/** What an attempt needs from its `EventSocket`. */
export interface SocketContext<In, Out> {
  readonly url: PerAttempt<string | URL>;
  readonly WebSocket: SocketConstructor;
  readonly settings: Settings<In, Out>;
  readonly keyOf: ((message: In) => unknown) | undefined;
  readonly closeArguments: () => CloseArguments;
  readonly onMessage: (message: In) => void;
  /** Receives the error of an incoming frame or message that had to be dropped. */
  readonly onDropped: ErrorHandler;
  readonly onError: ErrorHandler;
}

/** Makes one attempt: gets the address, opens the WebSocket, runs the handshake, and then reads frames. */
export function connect<In, Out>(attempt: Attempt<Frame>, context: SocketContext<In, Out>): void {
  const { WebSocket, settings, onDropped, onError } = context;
  const { codec, ignore, heartbeat } = settings;
  let isReady = false;
  let onHandshakeMessage: ((message: In) => void) | undefined;
  let onSignOfLife: (() => void) | undefined;

  /** Returns a function that ends the attempt with an error of this code and text. */
  function failWith(code: SocketErrorCode, text: string): (cause: unknown) => void {
    return (cause) => attempt.fail(new Disconnection(new SocketError(code, text, cause)));
  }

  function dial(): void {
    const parts: unknown[] = [];
    let missing = 3;
    const get = (
      index: number,
      code: SocketErrorCode,
      text: string,
      given: unknown,
      convert: (value: unknown) => unknown,
    ): void => {
      const store = (value: unknown): void => {
        parts[index] = value;
        if (!--missing) open(...(parts as Parameters<typeof open>));
      };
      resolve(attempt, given, convert, store, failWith(code, `Couldn't get ${text}`));
    };
    get(0, 'url', 'a URL to connect to', context.url, (url) => toSocketUrl(url));
    get(1, 'connect', 'the protocols', settings.protocols, (protocols) => toProtocols(protocols, 'protocols'));
    get(2, 'connect', 'the headers', settings.headers, (headers) => headers && toHeaders(headers, 'headers'));
  }

  function open(url: string, protocols: string[], headers: object | undefined): void {
    openWebSocket(attempt, {
      url,
      create: () => new WebSocket(url, ...(argumentsFor(WebSocket, protocols, headers) as [])) as RawSocket,
      maxBuffered: settings.maxBuffered,
      closeArguments: context.closeArguments,
      onOpen: runHandshake,
      onFrame(frame) {
        onSignOfLife?.();
        tryOrReport(onDropped, read, frame);
      },
      onEnd(end) {
        const text = `The server closed with code ${end.info.code} during the handshake`;
        attempt.fail(isReady || end.info.error ? end : new Disconnection(new SocketError('handshake', text), end.info));
      },
    });
  }

  function runHandshake(connection: WebSocketConnection): void {
    const { handshake } = settings;
    const send = (message: Out): boolean => connection.send(encode(codec, message));
    attempt.timeoutText = 'The handshake was not done';
    const run = (): unknown => {
      if (!handshake) return;
      const [handshakeConnection, onMessage] = createHandshake(attempt, send, context.keyOf);
      onHandshakeMessage = onMessage;
      return handshake(handshakeConnection);
    };
    const onDone = (): void => {
      isReady = true;
      if (heartbeat) {
        const { frame, message, sends } = heartbeat;
        const beat = (): unknown => tryOrReport(onError, () => connection.send(frame ?? encode(codec, message as Out)));
        onSignOfLife = watchForSilence(attempt, connection, heartbeat, sends ? beat : undefined);
      }
      attempt.open(connection);
    };
    resolve(attempt, run, () => {}, onDone, failWith('handshake', 'The handshake failed'));
  }

  function read(frame: string | ArrayBuffer): void {
    if (isPadding(codec, frame) || (ignore && callUser('decode', 'ignore', () => ignore(frame)))) return;
    for (const decoded of decode(codec, frame, settings.maxMessageSize)) tryOrReport(onDropped, deliver, decoded);
  }

  function deliver(decoded: unknown): void {
    // A handler of an earlier message in the same frame may have ended the connection.
    if (attempt.closed) return;
    const message = validate(settings.schema, decoded);
    onHandshakeMessage?.(message);
    context.onMessage(message);
  }

  dial();
}
