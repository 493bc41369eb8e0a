import { Emitter, fromEvent, mapAsync, type MapAsyncOptions } from 'belfry';
import { fromDismiss, fromOutside, fromShortcut, type Dismissal } from 'belfry/dom';
import { emits } from './same.js';

declare const form: HTMLFormElement;
declare const ref: { current: HTMLDivElement | null };

emits(fromShortcut(['Escape', '$mod+s'] as const, { target: form, priority: 1 }))<KeyboardEvent>();
fromShortcut('Escape', { target: document }).subscribe(() => false);
// @ts-expect-error A ref is no target.
fromShortcut('Escape', { target: ref });

emits(fromOutside([form, document.body]))<PointerEvent | FocusEvent>();
fromOutside(() => ref.current);
fromOutside(() => [form, ref.current]);
// @ts-expect-error It may be null: give a function.
fromOutside(ref.current);

emits(fromDismiss(() => [ref.current, form], { outside: false }))<Dismissal>();
fromDismiss(form).subscribe(({ reason, event }) => reason === 'escape' && event.key);
// @ts-expect-error A press has no key.
fromDismiss(form).subscribe(({ event }) => event.key);

const ids = new Emitter<number>().event;
emits(ids.pipe(mapAsync(async (id, signal) => (signal.aborted ? '' : id.toFixed()))))<string>();
emits(ids.pipe(mapAsync((id) => (id ? Promise.resolve(id) : null))))<number | null>();
emits(ids.pipe(mapAsync(async (id) => [id], { onError: (_, id) => id.toFixed(), onDrop: (id) => id.toFixed() })))<
  number[]
>();
emits(
  fromEvent(form, 'submit').pipe(mapAsync(() => fetch(''), { onError: (_, event) => event.submitter })),
)<Response>();
const shared: MapAsyncOptions<unknown> = { mode: 'latest' };
emits(ids.pipe(mapAsync(async (id) => id, shared)))<number>();
// @ts-expect-error No such mode.
mapAsync(String, { mode: 'merge' });
