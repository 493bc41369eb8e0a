import { wakings } from '../../retry/wake.js';
import { after } from '../../zone/zone.js';
import { Sink } from '../../stream/sink.js';
import { afterAwakeTime } from '../awake-timer.js';
import type { Attempt } from '../engine/transport.js';
import { Disconnection } from '../retry.js';
import { SocketError } from '../socket-error.js';
import type { Frame } from './codec.js';
import type { WebSocketConnection } from './connection.js';
import { bytesInWrite, bytesRead, isBuiltIntoNode, type SocketConstructor } from './runtime.js';

/** How many megabytes the operating system may have taken from the socket and not yet sent. This is Linux's default. */
const SYSTEM_BUFFER = 4;

/**
 * Fails `attempt` when its connection has gone silent. Returns the function to call for each incoming frame.
 * @param sendHeartbeat Called at every interval and on waking, after which something must arrive within `timeout`.
 * Without it, something must arrive within `timeout` of the previous frame.
 */
export function watchForSilence(
  attempt: Attempt<Frame>,
  connection: WebSocketConnection,
  { interval, timeout }: { interval: number; timeout: number },
  sendHeartbeat: (() => void) | undefined,
): () => void {
  const { socket } = connection;
  const bytesFlushed = (): number => connection.accepted - socket.bufferedAmount;
  const showsUploadProgress = !isBuiltIntoNode(socket.constructor as SocketConstructor);
  /** How many bytes had been sent before the last heartbeat that got a reply. */
  let bytesConfirmed = 0;
  /** Exists while a sign of life is awaited. `bytesAhead` is how many bytes were sent before the heartbeat. */
  let wait: { bytesAhead: number; cancel: () => void } | undefined;
  let cancelInterval: (() => void) | undefined;

  function awaitSignOfLife(bytesAhead: number): void {
    const [read, flushed, inWrite] = [bytesRead(socket), bytesFlushed(), bytesInWrite(socket)];
    // What the operating system holds drains out of sight, so each megabyte of it is allowed one more second.
    const megabytesHeld = Math.min(Math.floor((flushed - bytesConfirmed) / 1e6), SYSTEM_BUFFER);
    const cancel = afterAwakeTime(timeout + (megabytesHeld > 0 ? megabytesHeld * 1000 : 0), () => {
      // A control frame has arrived, or part of a long frame.
      if (bytesRead(socket) !== read) return onSignOfLife();
      const isUploading = !showsUploadProgress || bytesFlushed() > flushed || bytesInWrite(socket) !== inWrite;
      // The heartbeat has not left yet, and the messages ahead of it are moving.
      if (flushed < bytesAhead && isUploading) return awaitSignOfLife(bytesAhead);
      socket.terminate?.();
      const text = `Nothing arrived within ${timeout} ms${sendHeartbeat ? ' of a heartbeat' : ''}`;
      attempt.fail(new Disconnection(new SocketError('heartbeat-timeout', text)));
    });
    wait = { bytesAhead, cancel };
  }

  function onSignOfLife(): void {
    wait?.cancel();
    bytesConfirmed = wait?.bytesAhead ?? bytesConfirmed;
    wait = undefined;
    if (!sendHeartbeat) awaitSignOfLife(bytesFlushed());
  }

  function beat(): void {
    const bytesAhead = connection.accepted;
    sendHeartbeat!();
    if (!wait && !attempt.closed) awaitSignOfLife(bytesAhead);
  }

  function beatLater(): void {
    cancelInterval = after(interval, () => {
      beatLater();
      beat();
    });
  }

  if (sendHeartbeat) {
    const onWake = new Sink<Event>({ next: beat });
    attempt.add(onWake);
    wakings().subscribe(onWake);
    beatLater();
  } else onSignOfLife();
  attempt.add(() => {
    cancelInterval?.();
    wait?.cancel();
  });
  return onSignOfLife;
}
