import { derive, Property } from 'belfry';
import { Outbox } from 'belfry/tabs';
import { hub, tickets } from './tickets';
import type { Snapshot } from './types';

export const outbox = new Outbox('tickets:ann', (title: string, { id, signal }) =>
  hub.with({ signal }).invoke('save', { id, title }),
);

// The result of a sent item is the number of its change.
type Sent = { id: string; item: string; result: number };
const newerThan = (list: Snapshot | undefined, entries: Sent[]) =>
  entries.filter(({ result }) => result > (list?.seq ?? 0));

const lastSent = new Property<Sent[]>([]);
export const subscription = outbox.sent.subscribe((entry) => {
  lastSent.set([...newerThan(tickets.value.data, lastSent.value), entry]);
});

export const rows = derive([tickets, lastSent, outbox.items], ({ data }, sent, unsent) => {
  const saved = data?.rows ?? [];
  const pending = [...newerThan(data, sent), ...unsent].filter(({ id }) => !saved.some((row) => row.id === id));
  return [...saved, ...pending.map(({ id, item }) => ({ id, title: item, isPending: true }))];
});
