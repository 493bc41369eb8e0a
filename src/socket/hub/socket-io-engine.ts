// Watches a manager's connections for the faults that Socket.IO's client doesn't report.
import { isLargerThan } from '../size.js';
import type { EngineSocket } from './socket-io-client.js';

/** What the client tells of a lost connection: a WebSocket's close event, or the status of a failed HTTP request. */
export interface CloseDetails {
  readonly context?: { readonly code?: number };
  readonly description?: unknown;
}

/** For each watched connection, whether it has taken a packet above the limit that its server announced. */
const hasExceededLimit = /* @__PURE__ */ new WeakMap<EngineSocket, boolean>();

/** Call this as soon as the manager has made a connection, so that its handshake is seen. */
export function watchEngine(engine: EngineSocket | undefined): void {
  if (!engine || hasExceededLimit.has(engine)) return;
  hasExceededLimit.set(engine, false);
  engine.on('handshake', ({ maxPayload = Infinity }: { maxPayload?: number }) =>
    engine.on('packetCreate', ({ data }: { data?: string | ArrayBuffer }) => {
      if (data && isLargerThan(data, maxPayload)) hasExceededLimit.set(engine, true);
    }),
  );
  // If the probe fails after the client has paused its old transport, the client has none left, and doesn't notice.
  engine.on('upgrading', () => engine.on('upgradeError', (error: Error) => engine.transport.emit('error', error)));
}

/** Whether a connection has ended because a message was too large. With long polling, the server gives no reason. */
export function wasTooLarge(engine: EngineSocket, details: CloseDetails | undefined): boolean {
  return hasExceededLimit.get(engine) || details?.context?.code === 1009 || details?.description === 413;
}
