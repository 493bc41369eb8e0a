import { checkOptions } from '../../errors/arguments.js';
import { reportTo } from '../../errors/report.js';
import { toStream, type EventStream } from '../../stream/event-stream.js';
import { mapOrReport } from '../map-or-report.js';
import { reportDropped } from '../report-dropped.js';
import { checkSchema, validate, type Schema } from '../schema.js';
import { openPort, PORT_CHECKS, type Port, type PortOptions } from './port.js';

/**
 * Emits the data of each message from a `MessagePort`, `Worker`, `BroadcastChannel` or `Window`. Disposal doesn't close
 * the port. In a runtime that announces it, such as Node, the stream completes when the worker exits or the port closes.
 *
 * For a `Window`, `origin` is required. If you pass your own window, messages from any window of that origin are
 * accepted. If you pass another, such as a frame's `contentWindow`, only that window's messages are.
 */
export function fromMessages<T = unknown>(
  port: Port,
  options: PortOptions & {
    /** Checks each message. One that fails is dropped, with an `invalid` error. */
    schema?: Schema<T> | undefined;
  } = {},
): EventStream<T> {
  checkOptions(options, { ...PORT_CHECKS, schema: checkSchema });
  const { schema, onError = reportDropped } = options;
  const messages = openPort(port, options).messages.pipe(
    mapOrReport(
      (message) => validate(schema, message),
      (error) => reportTo(onError, error),
    ),
  );
  return toStream(messages, { owner: port, name: 'message' });
}
