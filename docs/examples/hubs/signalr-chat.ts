import { HubConnectionBuilder } from '@microsoft/signalr';
import { fromSignalR } from 'belfry/hub';

type Line = { room: string; seq: number; text: string };

interface Chat {
  events: { said(line: Line): void };
  methods: {
    Join(room: string, after: number): void;
    Leave(room: string): void;
    Say(room: string, text: string): void;
  };
}

const connection = new HubConnectionBuilder().withUrl('http://127.0.0.1:5000/chat').withAutomaticReconnect().build();
export const hub = fromSignalR<Chat>(connection);

const lobby = hub.topic('said', {
  key: 'lobby',
  subscribe: ({ last }) => ['Join', 'lobby', last?.seq ?? 0],
  unsubscribe: ['Leave', 'lobby'],
  match: (line) => line.room === 'lobby',
  sequence: (line) => line.seq,
});

export const subscription = lobby.subscribe((line) => console.log(line.text));
await hub.invoke('Say', 'lobby', 'Hello');
