import type { Observable } from 'rxjs';
import { refuse } from '../errors/arguments.js';
import { JOINED } from '../probe/probe.js';
import type { ReadonlyProperty } from '../state/readonly-property.js';
import { ORIGIN, type EventStream } from '../stream/event-stream.js';

/**
 * Returns whether the server is known to be sending `stream` to this client. It is also false for a moment whenever
 * messages may have been missed. Watching it doesn't connect or join.
 *
 * @param stream A topic, `socket.messages`, `hub.event(name)`, `fromServerEvents(…)`, a shared stream, or a pipe of one.
 */
export function joined(stream: Observable<unknown>): ReadonlyProperty<boolean> {
  return findJoined(stream) ?? refuse('stream', 'a stream from a socket, a hub, server events or another tab', stream);
}

/**
 * The same as `joined`, but returns `undefined` for any other stream.
 * @internal
 */
export function findJoined(stream: unknown): ReadonlyProperty<boolean> | undefined {
  const origin = (stream as Partial<EventStream<unknown>> | null | undefined)?.[ORIGIN]?.();
  const property = origin?.joined ?? (origin?.owner as { [JOINED]?: unknown } | undefined)?.[JOINED];
  return property as ReadonlyProperty<boolean> | undefined;
}
