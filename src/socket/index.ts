/**
 * A WebSocket that survives the network, server-sent events, message ports, and links between buses.
 * @module belfry/socket
 */
export type { SocketStatus } from './engine/engine.js';
export type { RequestOptions } from './engine/request.js';
export type { TopicOptions } from './engine/topic-options.js';
export { fromMessages } from './link/from-messages.js';
export { linkBus, type LinkOptions } from './link/link-bus.js';
export type { PortOptions } from './link/port.js';
export type { CloseInfo, RetryOptions } from './retry.js';
export { fromServerEvents, type ServerEventsOptions } from './server-events/from-server-events.js';
export { SocketError, type SocketErrorCode } from './socket-error.js';
export type { Codec } from './websocket/codec.js';
export { EventSocket } from './websocket/event-socket.js';
export type { HandshakeConnection } from './websocket/handshake.js';
export type { EventSocketOptions, HeartbeatOptions } from './websocket/options.js';
