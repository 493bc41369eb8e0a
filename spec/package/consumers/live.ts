import { joined, liveValue, type LiveState, type LiveValue, type ReadonlyProperty } from 'belfry';
import { of, type Observable } from 'rxjs';
import { is } from './same.js';

type List = { seq: number; rows: string[] };
declare const changes: Observable<{ seq: number; row: string }>;
declare function getJson<T>(url: string, signal: AbortSignal): Promise<T>;
const load = ({ signal }: { signal: AbortSignal }) => getJson<List>('/rows', signal);

const list = liveValue(changes, {
  load: ({ signal }) => getJson<List>('/rows', signal),
  apply: (list, change) => ({ ...list, rows: [...list.rows, change.row] }),
  sequence: ({ seq }) => seq,
  retry: { when: (error) => error instanceof TypeError },
});
is(list)<LiveValue<List>>();
is(list.value)<LiveState<List>>();
is(joined(changes))<ReadonlyProperty<boolean>>();

const { status, data } = list.value;
if (status === 'live' || status === 'stale') is(data)<List>();
if (status === 'loading') is(data)<undefined>();
if (status === 'error') is(data)<List | undefined>();

// An empty `initial` doesn't narrow the data, and with it there is always data.
const rendered = liveValue(changes, { load, initial: { seq: 0, rows: [] }, joined: of(true) });
is(rendered.value.data)<List>();
export const general: LiveValue<List, List | undefined> = rendered;

declare const perhaps: List | undefined;
const unsure = liveValue(changes, { load, initial: perhaps });
is(unsure.value.data)<List | undefined>();

// @ts-expect-error The property is read-only.
list.value = rendered.value;
// @ts-expect-error `apply` returns the data.
liveValue(changes, { load, apply: (list) => list.rows });
// @ts-expect-error A snapshot has no `row`.
liveValue(changes, { load, sequence: ({ row }) => row.length });
