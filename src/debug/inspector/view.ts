import { element, update, type Child } from './element.js';
import type { EventSummary, HandlerRow, Marks, TimelineEntry } from './inspection.js';
import { UNNAMED } from '../tracker/records.js';

const MAX_EVENTS = 60;
const MAX_ROWS = 20;
const MAX_RAISES = 60;
const MAX_INDENT = 8;
const MARKS = ['growing', 'outlived'] as const;
const numbers = new Intl.NumberFormat('en');
const collator = new Intl.Collator('en', { numeric: true });

const span = (className: string, ...children: Child[]): HTMLElement => element('span', { className }, ...children);
const note = (text: string): HTMLElement => element('p', { className: 'note' }, text);
const marksOf = (marks: Marks): string[] => MARKS.filter((mark) => marks[mark]);
export const format = (number: number): string => numbers.format(number);

/** The list of events. Its elements are reused between refreshes, so that they keep their focus and open state. */
export class EventsView {
  readonly node = element('div', { className: 'events', tabIndex: 0, role: 'region', ariaLabel: 'Events' });
  readonly #note = note('');
  #shown = new Map<object, { details: HTMLDetailsElement; drawn: string }>();

  render(all: EventSummary[], matches: (text: string) => boolean): void {
    const events = all
      .map((event) => (matches(event.name) ? event : { ...event, rows: event.rows.filter((row) => matches(row.site)) }))
      .filter(({ rows }) => rows.length)
      .sort((a, b) => marksOf(b).length - marksOf(a).length || collator.compare(a.name, b.name));
    const before = this.#shown;
    this.#shown = new Map();
    for (const summary of events.slice(0, MAX_EVENTS)) {
      const view = before.get(summary.event) ?? {
        details: element('details', { open: true }, element('summary'), element('table')),
        drawn: '',
      };
      const state = JSON.stringify([
        summary.count,
        marksOf(summary),
        summary.rows.length,
        summary.rows.slice(0, MAX_ROWS),
      ]);
      if (state !== view.drawn) drawEvent(view.details, summary);
      this.#shown.set(summary.event, { ...view, drawn: state });
    }
    for (const [event, { details }] of before) if (!this.#shown.has(event)) details.remove();

    const hidden = events.length - MAX_EVENTS;
    const empty = all.length
      ? 'No event or site matches the filter.'
      : 'Nothing has subscribed since the inspector was mounted.';
    this.#note.textContent =
      hidden > 0 ? `${format(hidden)} more events. Filter to find them.` : events.length ? '' : empty;
    this.#arrange([...Array.from(this.#shown.values(), ({ details }) => details), this.#note]);
  }

  #arrange(children: HTMLElement[]): void {
    const focused = (this.node.getRootNode() as ShadowRoot).activeElement as HTMLElement | null;
    children.forEach((child, index) => {
      if (this.node.children[index] !== child) this.node.insertBefore(child, this.node.children[index] ?? null);
    });
    // Moving an element takes its focus away.
    if (focused && !focused.matches(':focus') && document.hasFocus()) focused.focus({ preventScroll: true });
  }
}

function drawEvent(details: HTMLDetailsElement, event: EventSummary): void {
  const { name, count, rows } = event;
  const [summary, table] = details.children;
  update(summary!, [
    span('name', name),
    ...marksOf(event).map((mark) => span('badge', mark)),
    span('count', format(count)),
  ]);
  const heads = ['Site', 'Priority', 'Calls', 'ms', 'Errors'].map((text) => element('th', { scope: 'col' }, text));
  const more =
    rows.length > MAX_ROWS
      ? [element('tr', {}, element('td', { colSpan: 5 }, `${format(rows.length - MAX_ROWS)} more rows`))]
      : [];
  update(table!, [element('tr', {}, ...heads), ...rows.slice(0, MAX_ROWS).map(drawRow), ...more]);
}

function drawRow(row: HandlerRow): HTMLElement {
  const { site, priority, count, calls, time, errors } = row;
  const marks = marksOf(row);
  return element(
    'tr',
    { className: marks.join(' ') },
    element(
      'td',
      { title: site },
      site.slice(site.lastIndexOf('/') + 1),
      count > 1 && span('times', ` ×${format(count)}`),
      marks.length > 0 && ` (${marks.join(', ')})`,
    ),
    ...[String(priority), format(calls), time.toFixed(1)].map((text) => element('td', {}, text)),
    element('td', { className: errors ? 'errors' : '' }, format(errors)),
  );
}

/** Draws each raise below the raise that caused it, with the most recent chain of raises at the top. */
export function drawTimeline(entries: TimelineEntry[], matches: (text: string) => boolean): HTMLElement[] {
  const chains: TimelineEntry[][] = [];
  for (const entry of entries) {
    if (!entry.cause || !chains.length) chains.unshift([]);
    chains[0]!.push(entry);
  }
  const shown = chains.filter((chain) => chain.some(({ name }) => matches(name ?? UNNAMED))).flat();
  return shown.length
    ? shown.slice(0, MAX_RAISES).map(drawRaise)
    : [element('li', { className: 'note' }, 'No raises to show.')];
}

function drawRaise({ id, name, depth, cause, preview }: TimelineEntry): HTMLElement {
  const label = span(cause ? 'name caused' : 'name', name ?? UNNAMED);
  label.style.paddingLeft = `${Math.min(depth, MAX_INDENT)}ch`;
  return element(
    'li',
    { title: cause ? `${preview}\nCaused by #${cause.id}, ${cause.name ?? UNNAMED}` : preview },
    span('id', `#${id}`),
    label,
    span('value', preview),
    !!cause && span('cause', `from #${cause.id}`),
  );
}
