import { checkBoolean, checkOptions, hasMethods, refuse } from '../../errors/arguments.js';
import type { DisposableObject } from '../../lifetime/disposable.js';
import { Subscription } from '../../lifetime/subscription.js';
import { Inspection } from './inspection.js';
import { addStyle } from './style.js';
import { element, update } from './element.js';
import { drawTimeline, EventsView, format } from './view.js';
import { watch } from '../tracker/recorder.js';

const REFRESH_EVERY = 250;

/**
 * Shows a panel of live subscriptions and recent raises. It sees only what happens after this call, so mount it before
 * the app starts.
 *
 * @param container The element or shadow root to fill. Without one, the panel floats in a corner of the page.
 * @param options With `rxjs: true`, it shows plain RxJS subscriptions too, as `trackSubscriptions` does.
 * @returns A disposable that removes the panel and stops recording.
 */
export function mountInspector(
  container?: { append(...nodes: never[]): void },
  options: { rxjs?: boolean | undefined } = {},
): DisposableObject {
  if (typeof document === 'undefined')
    throw new Error('mountInspector() needs a page. Elsewhere, use trackSubscriptions()');
  if (container !== undefined && !hasMethods(container, 'append', 'querySelector'))
    refuse('container', 'a DOM element', container);
  checkOptions(options, { rxjs: checkBoolean });

  const inspection = new Inspection(options.rxjs);
  const panel = createPanel(inspection);
  const host = document.createElement('belfry-inspector');
  host.toggleAttribute('data-floating', !container);
  const shadow = host.attachShadow({ mode: 'open' });
  addStyle(shadow);
  shadow.append(panel.node);
  ((container as ParentNode | undefined) ?? document.body ?? document.documentElement).append(host);

  panel.refresh();
  const timer = setInterval(panel.refresh, REFRESH_EVERY);
  const stopWatching = watch(inspection);
  return new Subscription(() => {
    stopWatching();
    clearInterval(timer);
    host.remove();
  });
}

function createPanel(inspection: Inspection): { node: HTMLElement; refresh: () => void } {
  const totals = element('span', { className: 'totals' });
  const raises = element('span', { className: 'totals' });
  const fold = element('button', { ariaExpanded: 'true' }, 'Hide');
  const pause = element('button', {}, 'Pause');
  const filter = element('input', {
    type: 'search',
    placeholder: 'Filter by event or site',
    ariaLabel: 'Filter by event or site',
  });
  const events = new EventsView();
  const timeline = element('ol', { tabIndex: 0, ariaLabel: 'Timeline' });
  const node = element(
    'section',
    { className: 'panel', ariaLabel: 'Belfry inspector' },
    element('header', {}, element('h2', {}, 'Belfry'), totals, fold),
    filter,
    events.node,
    element('header', {}, element('h2', {}, 'Timeline'), raises, pause),
    timeline,
  );
  let frozen: ReturnType<Inspection['timeline']> | undefined;
  let drawn = '';

  function refresh(): void {
    const summary = inspection.refresh();
    totals.textContent = `${counted(summary.subscriptions, 'subscription')} on ${counted(summary.events.length, 'event')}`;
    if (node.classList.contains('folded')) return;
    const query = filter.value.trim().toLowerCase();
    const matches = (text: string): boolean => text.toLowerCase().includes(query);
    events.render(summary.events, matches);
    raises.textContent = counted(inspection.raiseCount, 'raise');
    const entries = frozen ?? inspection.timeline();
    // An unchanged timeline isn't redrawn, so that its text can be selected.
    const state = `${entries.at(-1)?.id} ${query}`;
    if (state !== drawn) update(timeline, drawTimeline(entries, matches));
    drawn = state;
  }

  filter.oninput = refresh;
  fold.onclick = () => {
    const folded = node.classList.toggle('folded');
    Object.assign(fold, { textContent: folded ? 'Show' : 'Hide', ariaExpanded: String(!folded) });
    refresh();
  };
  pause.onclick = () => {
    frozen = frozen ? undefined : inspection.timeline();
    pause.textContent = frozen ? 'Resume' : 'Pause';
    refresh();
  };
  return { node, refresh };
}

function counted(count: number, noun: string): string {
  return `${format(count)} ${noun}${count === 1 ? '' : 's'}`;
}
