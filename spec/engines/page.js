// What scenarios use, in the page. The browser's driver makes their input, so the events are trusted ones.
import { Scope } from 'belfry';

const scope = new Scope();

/** Ends `teardown` after the scenario. */
export const own = (teardown) => scope.add(teardown);

export const sleep = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

/** Fills the page, and gives its elements by id, those in open shadow roots too. */
export function mount(html) {
  document.body.setHTMLUnsafe(html);
  const within = (root) =>
    [...root.querySelectorAll('[id]')].flatMap((each) => [each, ...(each.shadowRoot ? within(each.shadowRoot) : [])]);
  return Object.fromEntries(within(document.body).map((element) => [element.id, element]));
}

export function logOf(source, describe = (value) => value) {
  const log = [];
  own(source.subscribe((value) => void log.push(describe(value))));
  return log;
}

/** Waits until `read()` gives `expected`. */
export async function sees(read, expected) {
  const deadline = performance.now() + 10_000;
  while (JSON.stringify(read()) !== JSON.stringify(expected)) {
    if (performance.now() > deadline) {
      throw new Error(`Expected ${JSON.stringify(expected)}, but saw ${JSON.stringify(read())}`);
    }
    await sleep(10);
  }
}

/** Each step is `[kind, ...arguments]`: `keyDown`, `keyUp`, `move`, `down` or `up`; in Chromium also `devtools`. */
export async function perform(...steps) {
  const response = await fetch('/input', { method: 'POST', body: JSON.stringify(steps) });
  if (!response.ok) throw new Error(await response.text());
  // Input may be queued until the next frame.
  await new Promise(requestAnimationFrame);
  await sleep();
}

/** Presses each chord, such as `Control+s`. */
export function press(...chords) {
  const stepsOf = (keys) => [...keys.map((key) => ['keyDown', key]), ...keys.reverse().map((key) => ['keyUp', key])];
  return perform(...chords.flatMap((chord) => stepsOf(chord.split('+'))));
}

export function centreOf(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  const frame = element.ownerDocument.defaultView.frameElement?.getBoundingClientRect() ?? { x: 0, y: 0 };
  return { x: Math.round(frame.x + x + width / 2), y: Math.round(frame.y + y + height / 2) };
}

export const moveTo = (element) => ['move', centreOf(element)];
export const click = (element) => perform(moveTo(element), ['down'], ['up']);
export const drag = (from, to) => perform(moveTo(from), ['down'], moveTo(to), ['up']);

/** Drags the thumb of the vertical scrollbar of `element` down, and waits until that has scrolled it. */
export async function dragScrollbar(element) {
  const isPage = element === document.scrollingElement;
  const { right, top } = isPage ? { right: innerWidth, top: 0 } : element.getBoundingClientRect();
  const at = (y) => ['move', { x: Math.round(right - 4), y: Math.round(top + y) }];
  // An overlay scrollbar appears only after a scroll, or under the pointer.
  element.scrollTop = 1;
  await perform(at(29));
  await perform(at(30), ['down'], at(40), at(60));
  await sees(() => element.scrollTop > 1, true).finally(() => perform(['up']));
  element.scrollTop = 0;
}

export async function runAll(group, scenarios) {
  const uncaught = [];
  addEventListener('error', ({ message }) => uncaught.push(message));
  addEventListener('unhandledrejection', ({ reason }) => uncaught.push(reason));
  const results = [];
  for (const [name, scenario] of Object.entries(scenarios)) {
    try {
      // A press gives the page the focus, and ends any selection.
      await click(mount('<p id="blank">blank</p>').blank);
      await scenario();
    } catch (error) {
      uncaught.push(error);
    }
    scope.clear();
    await sleep();
    results.push({ name, error: uncaught.splice(0).join('; ') });
  }
  await fetch(`/report?${group}`, { method: 'POST', body: JSON.stringify(results) });
}
