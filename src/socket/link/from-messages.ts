import { checkOptions } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { mapOrFault } from '../map-or-fault.js';
import { checkSchema, validate, type Schema } from '../schema.js';
import { openPort, PORT_CHECKS, type Port, type PortOptions } from './port.js';

/**
 * The data of each message from a `MessagePort`, `Worker` or `BroadcastChannel`. Disposal doesn't close the port.
 * It completes when a worker exits or a port closes, where the runtime tells, as Node does.
 *
 * For a `Window`, `origin` is required. Given this window, it takes messages from any window of that origin; given
 * another, such as a frame's `contentWindow`, from that one alone.
 */
export function fromMessages<T = unknown>(
  port: Port,
  options: PortOptions & {
    /** Checks each message. One that fails is dropped, with an `invalid` error. */
    schema?: Schema<T> | undefined;
  } = {},
): EventStream<T> {
  checkOptions(options, { ...PORT_CHECKS, schema: checkSchema });
  const { schema, onError } = options;
  const messages = openPort(port, options).messages.pipe(
    mapOrFault(
      (message) => validate(schema, message),
      (error) => reportTo(onError, error),
    ),
  );
  return toStream(messages, { owner: port, name: 'message' });
}
