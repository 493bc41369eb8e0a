// A React list that a server keeps changing. The rows and `apply` are the same for each library.
import { QueryClient, useQuery } from '@tanstack/react-query';
import { Emitter, liveValue, Property } from 'belfry';
import { useValue } from 'belfry/react';
import { EventSocket } from 'belfry/socket';
import { memo } from 'react';
import { createRoot } from 'react-dom/client';

const url = `ws://${location.host}`;
const load = async () => (await fetch('/rows')).json();
const apply = (list, { seq, row }) => ({ seq, rows: list.rows.with(row.id, row) });
const sequence = ({ seq }) => seq;

const Row = memo(({ row }) => <li>{`Row ${row.id}: ${row.price}`}</li>);

function List({ list }) {
  return (
    <ul data-seq={list?.seq}>
      {list?.rows.map((row) => (
        <Row key={row.id} row={row} />
      ))}
    </ul>
  );
}

function show(useList) {
  const App = () => <List list={useList()} />;
  createRoot(document.querySelector('main')).render(<App />);
}

export function showLiveValue() {
  const changes = new EventSocket(url).topic({
    subscribe: 'join',
    match: ({ row }) => row,
    ack: ({ joined }) => joined,
  });
  const list = liveValue(changes, { load, apply, sequence });
  show(() => useValue(list).data);
}

export function showQuery(options) {
  const client = new QueryClient();
  const queryKey = ['rows'];
  const socket = new WebSocket(url);
  socket.onmessage = ({ data }) => client.setQueryData(queryKey, (list) => apply(list, JSON.parse(data)));
  socket.onopen = () => show(() => useQuery({ queryKey, queryFn: load, ...options }, client).data);
}

const nextFrame = () => new Promise(requestAnimationFrame);

/** Resolves to the frames a second over the next `ms`. */
export async function countFrames(ms) {
  const start = performance.now();
  let frames = 0;
  for (; performance.now() - start < ms; frames++) await nextFrame();
  return (frames * 1000) / (performance.now() - start);
}

let emitted = 0;
const emitter = new Emitter();

/** Shows a live value whose changes come from `emit`, which is quicker than a socket for a million of them. */
export function showLocalValue() {
  const list = liveValue(emitter.event, { load, apply, sequence, joined: new Property(true) });
  show(() => useValue(list).data);
}

export async function emit(count) {
  for (const end = emitted + count; emitted < end;) {
    emitter.emit({ seq: ++emitted, row: { id: emitted % 1000, price: emitted } });
    if (emitted % 10_000 === 0) await nextFrame();
  }
}
