import { Emitter, fromEvent, Property, Scope } from 'belfry';
import { mountInspector } from 'belfry/debug';
import { delegate } from 'belfry/dom';
import { EventSocket } from 'belfry/socket';
import { debounceTime, EMPTY, filter, interval, scan, switchMap } from 'rxjs';

const $ = (selector, root = document) => root.querySelector(selector);
mountInspector($('#inspector'));

const SYMBOLS = ['BELL', 'CHIM', 'GONG', 'PEAL', 'RING', 'TOLL'];
const socket = new EventSocket('/quotes', { retry: { minDelay: 800 } });
const priceShown = new Emitter({ name: 'priceShown' });
const closing = new Emitter({ name: 'closing' });
const closed = new Property([], { name: 'closedCards' });
const cards = new Map();

function mountCard(symbol) {
  const scope = new Scope();
  const card = $('#card').content.firstElementChild.cloneNode(true);
  $('h2', card).textContent = card.ariaLabel = symbol;
  Object.assign($('.close', card), { value: symbol, ariaLabel: `Close ${symbol}` });
  $('input', card).checked = symbol === 'BELL';
  $('#cards').insertBefore(card, [...$('#cards').children].find((other) => other.ariaLabel > symbol) ?? null);
  scope.add(() => card.remove());

  const quotes = socket.topic({
    subscribe: `watch ${symbol}`,
    unsubscribe: `unwatch ${symbol}`,
    match: (quote) => quote.symbol === symbol,
  });
  const history = quotes.pipe(scan((prices, { price }) => [...prices.slice(-19), price], []));
  scope.add(history.subscribe((prices) => draw(card, prices)));
  scope.add(closing.event.subscribe((which) => which === symbol && $('input', card).checked && 'it is pinned'));
  return scope;
}

function draw(card, prices) {
  const [low, high, price] = [Math.min(...prices), Math.max(...prices), prices.at(-1)];
  const points = prices.map((each, index) => [
    (100 * index) / (prices.length - 1 || 1),
    28 - (26 * (each - low)) / (high - low || 1),
  ]);
  Object.assign($('strong', card), { textContent: price.toFixed(2), className: price < prices.at(-2) ? 'down' : 'up' });
  $('polyline', card).setAttribute('points', points.join(' '));
  priceShown.emit(price.toFixed(2));
}

function showCards() {
  const query = $('#search').value.trim().toUpperCase();
  for (const symbol of SYMBOLS) {
    const wanted = symbol.includes(query) && !closed.value.includes(symbol);
    if (wanted && !cards.has(symbol)) cards.set(symbol, mountCard(symbol));
    if (!wanted && cards.has(symbol)) {
      cards.get(symbol).dispose();
      cards.delete(symbol);
    }
  }
  $('#notice').textContent = cards.size ? '' : 'No cards to show.';
}

closed.subscribe((symbols) => {
  $('#closed').replaceChildren(
    ...symbols.map((value) =>
      Object.assign(document.createElement('button'), { value, textContent: `Reopen ${value}` }),
    ),
  );
  showCards();
});
fromEvent($('#search'), 'input').pipe(debounceTime(250)).subscribe(showCards);

delegate($('#cards'), '.close', 'click').subscribe(({ element: { value: symbol } }) => {
  const veto = closing.emitUntil(symbol);
  if (veto) $('#notice').textContent = `A handler vetoed closing ${symbol}: ${veto}.`;
  else closed.value = [...closed.value, symbol];
});
delegate($('#closed'), 'button', 'click').subscribe(({ element }) => {
  closed.value = closed.value.filter((symbol) => symbol !== element.value);
});

socket.status.subscribe((status) => Object.assign($('#status'), { textContent: status, className: status }));
fromEvent($('#cut'), 'click')
  .pipe(filter(() => socket.status.value === 'open'))
  .subscribe(() => socket.send('cut'));

fromEvent($('#leak'), 'change')
  .pipe(switchMap(({ target }) => (target.checked ? interval(300) : EMPTY)))
  .subscribe(() => {
    priceShown.event.subscribe(() => {}); // The leak: nobody keeps this subscription.
  });
