import { groupBy, UNNAMED } from '../tracker/records.js';
import { element, span } from './element.js';
import type { Filter } from './filter.js';
import { MAX_CAUSES, passes, withCauses, type TimelineEntry } from './timeline.js';

const MAX_RAISES = 60;

/** Draws the latest raises that pass the filter, each below its cause. The most recent chain of raises is at the top. */
export function drawTimeline(entries: TimelineEntry[], filter: Filter | undefined): HTMLElement[] {
  const latest = entries.filter((entry) => !filter || passes(entry, filter)).slice(-MAX_RAISES);
  const shown = new Set(latest.flatMap(withCauses).sort((a, b) => a.id - b.id));
  const byCause = groupBy(shown, ({ cause }) => (cause && shown.has(cause) ? cause : undefined));
  const drawChain = (entry: TimelineEntry): HTMLElement[] => [
    drawRaise(entry),
    ...(byCause.get(entry) ?? []).flatMap(drawChain),
  ];
  const empty = entries.length ? 'No recent raise matches the filter.' : 'No raises yet.';
  return byCause.get(undefined)?.reverse().flatMap(drawChain) ?? [element('li', { className: 'note' }, empty)];
}

function drawRaise({ id, name, depth, cause, preview }: TimelineEntry): HTMLElement {
  const label = span(cause ? 'name caused' : 'name', name ?? UNNAMED);
  label.style.paddingLeft = `${Math.min(depth, MAX_CAUSES)}ch`;
  return element(
    'li',
    { title: cause ? `${preview}\nCaused by #${cause.id}, ${cause.name ?? UNNAMED}` : preview },
    span('id', `#${id}`),
    label,
    span('value', preview),
    !!cause && span('cause', `from #${cause.id}`),
  );
}
