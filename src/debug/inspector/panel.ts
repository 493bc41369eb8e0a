import { element, span, update } from './element.js';
import { EventsView } from './events-view.js';
import { createFilter } from './filter.js';
import { counted } from './format.js';
import type { Inspection } from './inspection.js';
import { drawTimeline } from './timeline-view.js';
import type { TimelineEntry } from './timeline.js';

const FILTER_LABEL = 'Filter by event, site or value';

/** Creates the inspector's controls and lists. `refresh` draws them from `inspection`. */
export function createPanel(inspection: Inspection): { node: HTMLElement; refresh: () => void } {
  const totals = span('totals');
  const raiseCount = span('totals');
  const baseline = element('button', {}, 'Set baseline');
  const fold = element('button', { ariaExpanded: 'true' }, 'Hide');
  const pause = element('button', {}, 'Pause');
  const search = element('input', { type: 'search', placeholder: FILTER_LABEL, ariaLabel: FILTER_LABEL });
  const events = new EventsView();
  const timeline = element('ol', { tabIndex: 0, ariaLabel: 'Timeline' });
  const node = element(
    'section',
    { className: 'panel', ariaLabel: 'Belfry inspector' },
    element('header', {}, element('h2', {}, 'Belfry'), totals, baseline, fold),
    search,
    events.node,
    element('header', {}, element('h2', {}, 'Timeline'), raiseCount, pause),
    timeline,
  );
  let paused: TimelineEntry[] | undefined;
  let drawn = '';

  function refresh(): void {
    const summary = inspection.refresh();
    const { hasBaseline, raises } = inspection;
    const counts = `${counted(summary.subscriptions, 'subscription')} on ${counted(summary.events.length, 'event')}`;
    update(totals, [document.createTextNode(hasBaseline ? `${counts} since the baseline` : counts)]);
    if (node.classList.contains('folded')) return;
    events.render(summary.events, raises.filter, hasBaseline);
    raiseCount.textContent = counted(raises.count, 'raise');
    const entries = paused ?? raises.entries();
    // An unchanged timeline isn't redrawn, so that its text can be selected.
    const state = `${entries.at(-1)?.id} ${search.value}`;
    if (state !== drawn) update(timeline, drawTimeline(entries, raises.filter));
    drawn = state;
  }

  function applyFilter(): void {
    inspection.raises.filter = createFilter(search.value);
    refresh();
  }

  search.oninput = applyFilter;
  search.onkeydown = (event) => {
    // The page's listeners see the panel's host as the target, and would take the typing for their shortcuts.
    event.stopPropagation();
    if (event.key !== 'Escape' || event.isComposing) return;
    event.preventDefault();
    search.value = '';
    applyFilter();
  };
  baseline.onclick = () => {
    inspection.toggleBaseline();
    baseline.textContent = inspection.hasBaseline ? 'Clear baseline' : 'Set baseline';
    refresh();
  };
  fold.onclick = () => {
    const folded = node.classList.toggle('folded');
    Object.assign(fold, { textContent: folded ? 'Show' : 'Hide', ariaExpanded: String(!folded) });
    refresh();
  };
  pause.onclick = () => {
    paused = paused ? undefined : inspection.raises.entries();
    pause.textContent = paused ? 'Resume' : 'Pause';
    refresh();
  };
  return { node, refresh };
}
