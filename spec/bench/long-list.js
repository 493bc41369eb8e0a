// Runs in the page: UI events on the last row of a list.
import { Scope } from 'belfry';
import { delegate, fromDismiss, fromShortcut } from 'belfry/dom';

const SAMPLE_MS = 20;
const SAMPLES = 10;

const keydown = (key) => () => new KeyboardEvent('keydown', { key, bubbles: true, cancelable: true });
const click = () => new MouseEvent('click', { bubbles: true });

/** Each row is the stream to subscribe to, and the event to dispatch. */
export const events = {
  "a keystroke, fromShortcut('j')": [() => fromShortcut('j'), keydown('j')],
  "a keystroke, fromShortcut('Escape')": [() => fromShortcut('Escape'), keydown('Escape')],
  'a keystroke, fromDismiss(list)': [(list) => fromDismiss(list), keydown('Escape')],
  "a click, delegate(list, 'li')": [(list) => delegate(list, 'li', 'click'), click],
  "a click, delegate(list, ':scope > li')": [(list) => delegate(list, ':scope > li', 'click'), click],
};

/** The best time for one event, in µs. */
export function timeEvent({ row, length }) {
  const [createStream, createEvent] = events[row];
  document.body.innerHTML = `<ul>${'<li><span>Row</span><button>Open</button></li>'.repeat(length)}</ul>`;
  const list = document.body.firstChild;
  const target = list.lastChild.lastChild;
  const scope = new Scope();
  let missed = 0;
  scope.add(createStream(list).subscribe(() => void missed--));

  let best = Infinity;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const start = performance.now();
    let count = 0;
    for (; performance.now() - start < SAMPLE_MS; count++, missed++) target.dispatchEvent(createEvent());
    best = Math.min(best, (performance.now() - start) / count);
  }
  scope.dispose();
  if (missed) throw new Error(`${missed} events were not delivered: ${row}`);
  return best * 1000;
}
