import { Scope, type EventStream, type ReadonlyProperty } from 'belfry';
import { EventSocket, type SocketStatus } from 'belfry/socket';
import { Outbox, shareAcrossTabs, TabsError, type OutboxEntry, type StreamContext, type TabRole } from 'belfry/tabs';
import { of } from 'rxjs';
import { is } from './same.js';

interface Line {
  key: string;
  seq: number;
}

const chat = shareAcrossTabs('chat', {
  open: () => new EventSocket<Line, object>('/live', { route: (line) => line.key }),
  streams: {
    status: ({ source }) => source.status,
    room: ({ source, last }, room: string) =>
      source.topic({ key: room, last, subscribe: ({ last }) => ({ after: last?.seq }), sequence: (line) => line.seq }),
    count: ({ last }: StreamContext<unknown, number>, step?: number) => of((last ?? 0) + (step ?? 1)),
  },
  calls: {
    say: ({ source, signal }, id: string, text: string) => source.request({ id, text }, { key: id }, { signal }),
    send: ({ source }, ...words: string[]) => source.send({ words }),
  },
});

is(chat.streams.status)<() => EventStream<SocketStatus>>();
is(chat.streams.room)<(room: string) => EventStream<Line>>();
is(chat.streams.count)<(step?: number) => EventStream<number>>();
is(chat.calls.say)<(id: string, text: string) => Promise<Line>>();
is(chat.calls.send)<(...words: string[]) => Promise<boolean>>();
is(chat.with({ timeout: 1, signal: undefined }).calls.say)<(id: string, text: string) => Promise<Line>>();
is(chat.role)<ReadonlyProperty<TabRole>>();
chat.errors.subscribe((error) => error.code === 'gap' && error.message);
new Scope().add(chat);

// @ts-expect-error A misspelt stream.
chat.streams.rooom('lobby');
// @ts-expect-error A misspelt call.
void chat.calls.shout('id', 'text');
// @ts-expect-error A room is a string.
chat.streams.room(1);
// @ts-expect-error A stream's function returns a stream.
shareAcrossTabs('a', { open: () => 1, streams: { one: ({ source }) => source } });
// @ts-expect-error The source is a number.
shareAcrossTabs('a', { open: () => 1, calls: { one: ({ source }) => source.length } });

using lazy = shareAcrossTabs('a', { open: async () => 'text', calls: { size: ({ source }) => source.length } });
is(lazy.calls.size)<() => Promise<number>>();
// @ts-expect-error There are no streams.
lazy.streams.any();

const outbox = new Outbox<string>('chat', (text, { id }) => chat.calls.say(id, text));
is(outbox.add('text'))<Promise<string>>();
is(outbox.items.value)<readonly OutboxEntry<string>[]>();
// @ts-expect-error An item is a string.
void outbox.add(1);

const inferred = new Outbox('chat', (text: string, { id }) => chat.calls.say(id, text), {
  retry: { when: (error) => error instanceof TabsError && error.code === 'leader-lost' },
});
inferred.sent.subscribe((sent) => is(sent)<{ id: string; item: string; result: Line }>());
