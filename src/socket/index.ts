/**
 * A WebSocket that survives the network, server-sent events, message ports, and links between buses.
 * @module belfry/socket
 */
export type { Codec } from './codec.js';
export { EventSocket, type SocketStatus, type TopicOptions } from './event-socket.js';
export { fromMessages } from './from-messages.js';
export { fromServerEvents, type ServerEventsOptions } from './from-server-events.js';
export { linkBus, type LinkOptions } from './link-bus.js';
export type {
  CloseInfo,
  EventSocketOptions,
  HandshakeConnection,
  HeartbeatOptions,
  RequestOptions,
  RetryOptions,
} from './options.js';
export type { PortOptions } from './port.js';
export { SocketError, type SocketErrorCode } from './socket-error.js';
