import { fromEvent } from 'belfry';
import { delegate, fromMediaQuery } from 'belfry/dom';
import { EventSocket, fromMessages, fromServerEvents } from 'belfry/socket';
import { emits } from './same.js';

declare const button: HTMLButtonElement;
emits(fromEvent(button, 'click'))<HTMLElementEventMap['click']>();
emits(fromEvent(button, 'focusin', { capture: true }))<FocusEvent>();
emits(fromEvent(button, 'error'))<ErrorEvent>();
emits(fromEvent(document, 'DOMContentLoaded'))<Event>();
emits(fromEvent(window, 'storage'))<StorageEvent>();
emits(fromEvent(document.createElement('video'), 'encrypted'))<MediaEncryptedEvent>();
emits(fromEvent(new WebSocket(''), 'close'))<CloseEvent>();
emits(fromEvent(matchMedia(''), 'change'))<MediaQueryListEvent>();
emits(fromEvent(new EventTarget(), 'anything'))<Event>();
emits(fromEvent<CustomEvent<number>>(button, 'score'))<CustomEvent<number>>();
// @ts-expect-error No such name.
fromEvent(button, 'clik');
// @ts-expect-error No such name.
fromEvent(window, 'clik');

delegate(document, 'input', 'keydown').subscribe(({ event, element }) => event.key + element.value);
delegate<CustomEvent<number>>(document, '.row', 'score').subscribe(({ event }) => event.detail.toFixed());
// @ts-expect-error No such name.
delegate(document, 'a', 'clik');
emits(fromMediaQuery(''))<boolean>();

new EventSocket('/live', { WebSocket });
emits(fromServerEvents('/events', { EventSource, decode: Number }))<number>();
for (const port of [window, new Worker(''), new BroadcastChannel(''), new MessageChannel().port1]) fromMessages(port);
