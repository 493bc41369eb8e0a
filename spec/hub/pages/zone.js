/* global Zone */
import 'zone.js';
import { createHub, roomOf } from './hubs.js';

// Angular's zone is stable when it has no pending macrotask, and it updates the views after code has run in it.
const seen = (window.seen = { pending: 0, zones: {} });
const zone = Zone.current.fork({
  name: 'app',
  onHasTask(delegate, _, target, state) {
    seen.pending = Number(state.macroTask);
    delegate.hasTask(target, state);
  },
});
const note = (name) => () => (seen.zones[name] = Zone.current.name);

zone.run(() => {
  const hub = createHub();
  hub.status.subscribe((status) => note(status)());
  hub.event('welcome').subscribe(note('event'));
  roomOf(hub, 'lobby').subscribe(note('topic'));
  hub.handle('question', note('handler'));
  hub.invoke('Say', 'lobby', 'one').then(note('invoke'));
  window.send = () => zone.run(() => hub.send('Echo', 1));
});
