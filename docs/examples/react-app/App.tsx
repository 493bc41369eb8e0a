import { fromEvent } from 'belfry';
import { useDisposable, useElement, useValue } from 'belfry/react';
import { EventSocket } from 'belfry/socket';
import { useState } from 'react';
import { debounceTime, scan } from 'rxjs';
import type { Command, Stroke } from './server.js';

type Socket = EventSocket<Stroke, Command>;

export function App({ url }: { url: string }) {
  const socket = useDisposable(() => new EventSocket<Stroke, Command>(url), [url]);
  const status = useValue(socket.status);
  const [query, setQuery] = useState('');
  const [listening, setListening] = useState(true);
  const input = useElement<HTMLInputElement>((element, scope) => {
    const pauses = fromEvent(element, 'input').pipe(debounceTime(200));
    scope.add(pauses.subscribe(() => setQuery(element.value)));
  });

  return (
    <>
      <h1>Bells</h1>
      <input ref={input} type="search" aria-label="Search" placeholder="Search" />{' '}
      <button onClick={() => setListening(!listening)}>{listening ? 'Stop' : 'Listen'}</button>{' '}
      <output>{status}</output>
      {listening && <Bells socket={socket} query={query} />}
    </>
  );
}

function Bells({ socket, query }: { socket: Socket; query: string }) {
  const counts = useValue(
    () =>
      socket
        .topic({
          subscribe: { watch: query },
          unsubscribe: { leave: query },
          match: (stroke) => stroke.query === query,
        })
        .pipe(scan((all, { bell }) => ({ ...all, [bell]: (all[bell] ?? 0) + 1 }), {} as Record<string, number>)),
    [socket, query],
    {},
  );

  return (
    <ul>
      {Object.entries(counts).map(([bell, count]) => (
        <li key={bell}>
          <b>{bell}</b> × <span>{count}</span>
        </li>
      ))}
    </ul>
  );
}
