import { DisposableMap, Emitter, fromEvent, Lifecycle, mapAsync, Property, Scope } from 'belfry';
import { mountInspector } from 'belfry/debug';
import { delegate, fromOutside, fromShortcut } from 'belfry/dom';
import { debounceTime, EMPTY, interval, scan, startWith, switchMap, tap } from 'rxjs';
import { ticker } from './ticker.js';

const $ = (selector, root = document) => root.querySelector(selector);
const notify = (text) => ($('#notice').textContent = text);
mountInspector($('#inspector'));

const SYMBOLS = ['BELL', 'CHIM', 'GONG', 'PEAL', 'RING', 'TOLL'];
const ROLES = {
  idle: 'This tab is joining.',
  leader: 'This tab leads, and holds the connection.',
  follower: 'This tab follows another.',
  alone: 'This tab works alone, since the page has no Web Locks.',
};
const priceShown = new Emitter({ name: 'priceShown' });
const closing = new Emitter({ name: 'closing' });
const closed = new Property([], { name: 'closedCards' });
const cards = new DisposableMap();
// The pins are kept apart from the cards, because a search unmounts cards.
const pinned = new Set(['BELL']);
const tally = { received: 0, late: 0, missed: 0 };

function mountCard(symbol) {
  const scope = new Scope();
  const card = $('#card').content.firstElementChild.cloneNode(true);
  $('h2', card).textContent = card.ariaLabel = symbol;
  Object.assign($('.close', card), { value: symbol, ariaLabel: `Close ${symbol}` });
  Object.assign($('input', card), { value: symbol, checked: pinned.has(symbol) });
  $('#cards').insertBefore(card, [...$('#cards').children].find((other) => other.ariaLabel > symbol) ?? null);
  scope.add(() => card.remove());

  const history = ticker.streams.quotes(symbol).pipe(
    scan((earlier, quote) => [...earlier.slice(-19), quote], []),
    tap(count),
  );
  scope.add(
    history.subscribe((latest) =>
      draw(
        card,
        latest.map(({ price }) => price),
      ),
    ),
  );
  scope.add(closing.event.subscribe((which) => which === symbol && pinned.has(symbol) && 'it is pinned'));
  return scope;
}

/** The report stays open until Escape, a press outside it, or the end of its card. */
function openReport(card, symbol) {
  const scope = new Scope();
  const dialog = $('dialog', card);
  const show = (text) => ($('output', dialog).value = text);
  show('Asking the server…');
  dialog.show();
  scope.add(() => dialog.close());
  scope.add(fromShortcut('Escape').subscribe(() => scope.dispose()));
  scope.add(fromOutside([dialog, $('.report', card)]).subscribe(() => scope.dispose()));

  const reports = fromEvent($('button', dialog), 'click').pipe(
    startWith('opened'),
    mapAsync(() => ticker.calls.report(symbol), {
      mode: 'drop',
      onBusy: (busy) => (dialog.ariaBusy = busy),
      onError: ({ message }) => show(message),
    }),
  );
  scope.add(
    reports.subscribe(({ low, high, count }) => show(`${low.toFixed(2)} to ${high.toFixed(2)} over ${count} quotes`)),
  );
  return scope;
}

/** Counts missed quotes from their own numbers, as a check on the socket and the tabs. */
function count(history) {
  const [quote, previous] = [history.at(-1), history.at(-2)];
  tally.received++;
  if (quote.late) tally.late++;
  if (previous?.run === quote.run) tally.missed += quote.seq - previous.seq - 1;
  $('#tally').textContent =
    `${tally.received} quotes received, ${tally.late} caught up after a cut, ${tally.missed} missed`;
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
    if (!wanted) cards.delete(symbol);
  }
  notify(cards.size ? '' : 'No cards to show.');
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
fromShortcut(['/', 'Shift+/', '$mod+k']).subscribe(() => $('#search').focus());
fromShortcut('Escape').subscribe(() => {
  if (!$('#search').value) return false;
  $('#search').value = '';
  showCards();
});

delegate($('#cards'), '.close', 'click').subscribe(({ element: { value: symbol } }) => {
  const veto = closing.emitUntil(symbol);
  if (veto) return notify(`A handler vetoed closing ${symbol}: ${veto}.`);
  closed.value = [...closed.value, symbol];
  $(`#closed [value=${symbol}]`).focus({ preventScroll: true });
});
delegate($('#cards'), 'input', 'change').subscribe(({ element: { value: symbol, checked } }) => {
  if (checked) pinned.add(symbol);
  else pinned.delete(symbol);
});
delegate($('#cards'), 'article:not(:has([open])) .report', 'click').subscribe(({ element }) => {
  const card = element.closest('article');
  cards.get(card.ariaLabel).add(openReport(card, card.ariaLabel));
});
delegate($('#closed'), 'button', 'click').subscribe(({ element }) => {
  closed.value = closed.value.filter((symbol) => symbol !== element.value);
  ($(`.close[value=${element.value}]`) ?? $('#search')).focus({ preventScroll: true });
});

ticker.role.subscribe((role) => {
  $('#role').textContent = ROLES[role];
  document.title = role === 'leader' ? '★ Belfry demo' : 'Belfry demo';
});
ticker.streams.status().subscribe((status) => {
  Object.assign($('#status'), { textContent: status, className: status });
  $('#offline').hidden = status !== 'reconnecting' && status !== 'closed';
  $('#cards').classList.toggle('stale', status !== 'open');
  if (status !== 'open') $('#connections').textContent = 'unknown';
});
ticker.streams.connections().subscribe((count) => ($('#connections').textContent = count));
ticker.streams.gaps().subscribe(notify);
ticker.errors.subscribe(({ message }) => notify(message));
fromEvent($('#cut'), 'click').subscribe(() => ticker.calls.cut().catch(({ message }) => notify(message)));

const updateTooltip = () => {};
const tooltip = new Lifecycle(() => {
  priceShown.event.subscribe(updateTooltip); // The leak: this subscription is never added to the scope.
});
fromEvent($('#leak'), 'change')
  .pipe(switchMap(({ target }) => (target.checked ? interval(300) : EMPTY)))
  .subscribe(() => {
    tooltip.start();
    tooltip.stop();
  });
fromEvent($('#end-leak'), 'click').subscribe(() => {
  if ($('#leak').checked) $('#leak').click();
  let count = 0;
  while (priceShown.event.off(updateTooltip)) count++;
  notify(count ? `Leaked subscriptions disposed: ${count}.` : 'Nothing has leaked.');
});
