import { useDisposable, useSubscribe, useValue } from 'belfry/react';
import { StrictMode, useMemo, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { createHub, roomOf } from './hubs.js';

function Room() {
  const hub = useDisposable(createHub);
  const [texts, setTexts] = useState([]);
  useSubscribe(
    useMemo(() => roomOf(hub, 'lobby'), [hub]),
    ({ text }) => setTexts((texts) => [...texts, text]),
  );
  useSubscribe(hub.errors, console.error);
  return <p>{[useValue(hub.status), ...texts].join(' ')}</p>;
}

window.root = createRoot(document.body.appendChild(document.createElement('div')));
window.root.render(
  <StrictMode>
    <Room />
  </StrictMode>,
);
