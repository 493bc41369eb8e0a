import { checkBoolean, checkString, refuse } from '../../errors/arguments.js';
import type { EventStream } from '../../stream/event-stream.js';
import type { SendJoin } from '../engine/join.js';
import type { TopicOrder } from '../engine/topic-group.js';
import { checkTopicOptions, type TopicDefinition } from '../engine/topic-options.js';
import type { Topics } from '../engine/topics.js';
import { callUser } from '../socket-error.js';
import type { Adapter, Call } from './adapter.js';
import type { HubEvents } from './hub-events.js';
import type { OutgoingCall } from './transport.js';

/** Checks the options of a hub's topic, and creates it over the messages of `event`. */
export function createHubTopic(
  topics: Topics<OutgoingCall>,
  order: TopicOrder<OutgoingCall>,
  adapter: Adapter,
  events: HubEvents,
  event: string,
  given: object,
): EventStream<unknown> {
  checkString(event, 'event');
  const options = given as TopicDefinition<unknown, unknown> & { ack?: boolean | undefined };
  const checkMessage = (value: unknown, name: string): unknown =>
    typeof value === 'function' || checkAndCopyCall(value, name);
  checkTopicOptions(options, { subscribe: checkMessage, unsubscribe: checkMessage, ack: checkBoolean });
  return topics.create(options, {
    source: events.stream(event),
    event,
    order,
    sendJoin: (options.ack ?? adapter.acknowledgesJoins) ? sendJoin : undefined,
    encode: (message) => ({
      call: callUser('encode', 'A topic', () => checkAndCopyCall(message, 'Its message')),
      isForTopic: true,
    }),
    identify: ({ call }) => callUser('encode', 'Comparing topics without a key', () => JSON.stringify(call)),
  });
}

const sendJoin: SendJoin<OutgoingCall> = (connection, frame, join) =>
  connection.subscribe!(frame, (error) => {
    if (!error) join.confirm();
    // A timeout in the official client doesn't mean that the server has refused.
    else if (error.code === 'request-timeout') join.timeOut(error);
    else join.end(error);
  });

function checkAndCopyCall(value: unknown, name: string): Call {
  if (!Array.isArray(value) || typeof value[0] !== 'string')
    refuse(name, 'an array of a method name and its arguments', value);
  return [...(value as unknown as Call)];
}
