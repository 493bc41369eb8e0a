/**
 * A WebSocket that survives the network, server-sent events, message ports, and links between buses.
 * @module belfry/socket
 */
export type { Codec } from './websocket/codec.js';
export { EventSocket, type SocketStatus } from './websocket/event-socket.js';
export { fromMessages } from './link/from-messages.js';
export { fromServerEvents, type ServerEventsOptions } from './server-events/from-server-events.js';
export { linkBus, type LinkOptions } from './link/link-bus.js';
export type {
  CloseInfo,
  EventSocketOptions,
  HandshakeConnection,
  HeartbeatOptions,
  RequestOptions,
  RetryOptions,
} from './websocket/options.js';
export type { PortOptions } from './link/port.js';
export { SocketError, type SocketErrorCode } from './socket-error.js';
export type { TopicOptions } from './websocket/topic-options.js';
