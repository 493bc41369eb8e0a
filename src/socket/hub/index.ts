/**
 * SignalR and Socket.IO as streams, over their official clients.
 * @module belfry/hub
 */
export { SocketError } from '../socket-error.js';
