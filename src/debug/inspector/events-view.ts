import { element, span, update } from './element.js';
import type { Filter } from './filter.js';
import { counted, format } from './format.js';
import type { EventSummary, HandlerRow, Marks } from './inspection.js';
import { shortenSites } from './short-sites.js';

const MAX_EVENTS = 60;
const MAX_ROWS = 20;
const MARKS = ['growing', 'outlived'] as const;
const HEADS = ['Site', 'Priority', 'Calls', 'ms', 'Errors'];
const collator = /* @__PURE__ */ new Intl.Collator('en', { numeric: true });

const marksOf = (marks: Marks): string[] => MARKS.filter((mark) => marks[mark]);

/** The list of events. Its elements are reused between refreshes, so that they keep their focus and open state. */
export class EventsView {
  readonly node = element('div', { className: 'events', tabIndex: 0, role: 'region', ariaLabel: 'Events' });
  readonly #note = element('p', { className: 'note' });
  #shown = new Map<unknown, { details: HTMLDetailsElement; drawn: string }>();

  render(all: EventSummary[], filter: Filter | undefined, hasBaseline: boolean): void {
    const events = filter ? all.map((event) => narrow(event, filter)).filter(({ rows }) => rows.length) : [...all];
    events.sort(worstFirst(hasBaseline));
    const shortSites = shortenSites(all.flatMap(({ rows }) => rows.map(({ site }) => site)));
    const before = this.#shown;
    this.#shown = new Map();
    for (const summary of events.slice(0, MAX_EVENTS)) {
      const view = before.get(summary.key) ?? {
        details: element('details', { open: true }, element('summary'), element('table')),
        drawn: '',
      };
      const rows = summary.rows.slice(0, MAX_ROWS).map((row) => ({ ...row, shortSite: shortSites.get(row.site)! }));
      const state = JSON.stringify([summary.count, marksOf(summary), summary.rows.length, rows]);
      if (state !== view.drawn) drawEvent(view.details, summary, rows);
      this.#shown.set(summary.key, { ...view, drawn: state });
    }
    for (const [key, { details }] of before) if (!this.#shown.has(key)) this.#remove(details);

    const hidden = events.length - MAX_EVENTS;
    const whenEmpty = hasBaseline
      ? 'Nothing is left over since the baseline.'
      : 'No subscription that was made since the inspector was mounted is active.';
    const empty = all.length ? 'No event or site matches the filter.' : whenEmpty;
    this.#note.textContent =
      hidden > 0 ? `${counted(hidden, 'more event')}. Filter to find the rest.` : events.length ? '' : empty;
    this.#arrange([...Array.from(this.#shown.values(), ({ details }) => details), this.#note]);
  }

  #remove(details: HTMLElement): void {
    // Otherwise the focus would leave the panel.
    if (details.matches(':focus-within')) this.node.focus({ preventScroll: true });
    details.remove();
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

type ShownRow = HandlerRow & { readonly shortSite: string };

function worstFirst(hasBaseline: boolean): (a: EventSummary, b: EventSummary) => number {
  // An event's largest marked row is its first.
  const leakOf = ({ rows: [row] }: EventSummary): number => (row?.growing || row?.outlived ? row.count : 0);
  // Since a baseline, everything that is left is a suspect.
  return (a, b) => leakOf(b) - leakOf(a) || (hasBaseline ? b.count - a.count : 0) || collator.compare(a.name, b.name);
}

/** Keeps all of an event's rows if the filter finds its name, and otherwise those whose site it finds. */
function narrow(event: EventSummary, filter: Filter): EventSummary {
  return filter(event.name) ? event : { ...event, rows: event.rows.filter(({ site }) => filter(site)) };
}

function drawEvent(details: HTMLDetailsElement, event: EventSummary, rows: ShownRow[]): void {
  const [summary, table] = details.children;
  update(summary!, [
    span('name', event.name),
    ...marksOf(event).map((mark) => span('badge', mark)),
    span('count', format(event.count)),
  ]);
  const isMeasured = rows.some((row) => row.isMeasured);
  const heads = HEADS.map((text) => element('th', { scope: 'col' }, text));
  const hidden = event.rows.length - rows.length;
  const more = element('td', { colSpan: HEADS.length }, counted(hidden, 'more row'));
  update(table!, [
    ...(isMeasured ? [element('tr', {}, ...heads)] : []),
    ...rows.map(drawRow),
    ...(hidden ? [element('tr', {}, more)] : []),
  ]);
}

function drawRow(row: ShownRow): HTMLElement {
  const { site, shortSite, isMeasured, count } = row;
  const marks = marksOf(row);
  return element(
    'tr',
    { className: marks.join(' ') },
    element(
      'td',
      { title: site, colSpan: isMeasured ? 1 : HEADS.length },
      shortSite,
      count > 1 && span('times', ` ×${format(count)}`),
      marks.length > 0 && ` (${marks.join(', ')})`,
    ),
    ...(isMeasured ? drawNumbers(row) : []),
  );
}

function drawNumbers({ priority, calls, time, errors }: HandlerRow): HTMLElement[] {
  return [
    ...[String(priority), format(calls), time.toFixed(1)].map((text) => element('td', {}, text)),
    element('td', { className: errors ? 'errors' : '' }, format(errors)),
  ];
}
