import { checkOptions } from '../../errors/arguments.js';
import { EventStream } from '../../stream/event-stream.js';
import { openPort, PORT_CHECKS, type Port, type PortOptions } from './port.js';

/**
 * The data of each message from a `MessagePort`, `Worker` or `BroadcastChannel`. Disposal doesn't close the port.
 * It completes when a worker exits or a port closes, where the runtime tells, as Node does.
 *
 * For a `Window`, `origin` is required. Given this window, it takes messages from any window of that origin; given
 * another, such as a frame's `contentWindow`, from that one alone.
 */
export function fromMessages<T = unknown>(port: Port, options: PortOptions = {}): EventStream<T> {
  checkOptions(options, PORT_CHECKS);
  const { messages } = openPort(port, 'port', options);
  return new EventStream<unknown>((subscriber) => messages.subscribe(subscriber), {
    owner: port,
    name: 'message',
  }) as EventStream<T>;
}
