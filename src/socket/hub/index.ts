/**
 * SignalR and Socket.IO as streams, over their official clients.
 * @module belfry/hub
 */
export type { Hub, HubOptions } from './hub.js';
export { fromSignalR } from './signalr.js';
export { fromSocketIo } from './socket-io.js';
// A module that exports a hub needs these names for its declarations.
export type { SocketIoContract } from './socket-io-types.js';
export type { UntypedContract } from './types.js';
