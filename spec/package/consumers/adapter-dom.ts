import { fromCallback, fromEvent, type EventStream } from 'belfry';
import { emits } from './same.js';

type Click = HTMLElementEventMap['click'];

export class Toggle extends HTMLElement {
  #pressed = false;
  protected readonly label = 'toggle';
  readonly clicks = fromEvent(this, 'click');
  readonly keys = fromEvent(this, 'keydown', { capture: true });

  connectedCallback() {
    emits(this.clicks)<Click>();
    emits(this.keys)<KeyboardEvent>();
    emits(fromEvent(this, 'focusin'))<FocusEvent>();
    emits(fromEvent([this, document.body], 'keyup'))<KeyboardEvent>();
    emits(fromEvent([this], 'keyup'))<KeyboardEvent>();
    emits(fromEvent<CustomEvent<number>>(this, 'score'))<CustomEvent<number>>();
    fromEvent(this, 'pointerdown').subscribe(({ pressure }) => (this.#pressed ||= pressure > 0));
    // @ts-expect-error No such name.
    fromEvent(this, 'clik');
  }

  on<Name extends keyof HTMLElementEventMap>(name: Name): EventStream<HTMLElementEventMap[Name]> {
    return fromEvent(this, name);
  }
}

export class Player extends HTMLVideoElement {
  readonly encrypted: EventStream<MediaEncryptedEvent> = fromEvent(this, 'encrypted');
}

export class Picker extends HTMLSelectElement {
  readonly changes: EventStream<Event> = fromEvent(this, 'change');
}

export class Form extends HTMLFormElement {
  readonly submits: EventStream<SubmitEvent> = fromEvent(this, 'submit');
}

export class Store<State> extends EventTarget {
  state?: State;
  readonly changes = fromEvent(this, 'change');

  on<Name extends string>(name: Name): EventStream<Event> {
    emits(this.changes)<Event>();
    return fromEvent(this, name);
  }
}

export class Line extends WebSocket {
  watch() {
    emits(fromEvent(this, 'close'))<CloseEvent>();
    // @ts-expect-error No such name.
    fromEvent(this, 'clos');
  }
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a mixin's base must be typed so
export function withMixin<Base extends new (...args: any[]) => HTMLElement>(base: Base) {
  return class extends base {
    watch() {
      emits(fromEvent(this, 'click'))<Click>();
    }
  };
}

export function genericTargets<H extends HTMLElement, E extends Element, S extends SVGElement, T extends EventTarget>(
  html: H,
  element: E,
  svg: S,
  target: T,
  list: H[],
) {
  emits(fromEvent(html, 'click'))<Click>();
  emits(fromEvent(element, 'click'))<Click>();
  emits(fromEvent(svg, 'wheel'))<WheelEvent>();
  emits(fromEvent(target, 'anything'))<Event>();
  emits(fromEvent(list, 'click'))<Click>();
  // @ts-expect-error No such name.
  fromEvent(html, 'clik');
  // @ts-expect-error No such name.
  fromEvent(element, 'clik');
}

export function genericTag<Tag extends keyof HTMLElementTagNameMap>(tag: Tag) {
  emits(fromEvent(document.createElement(tag), 'click'))<Click>();
}

export const onElement = <E extends HTMLElement, Name extends keyof HTMLElementEventMap>(
  element: E,
  name: Name,
): EventStream<HTMLElementEventMap[Name]> => fromEvent(element, name);
export const onBody = <Name extends keyof HTMLElementEventMap>(name: Name): EventStream<HTMLElementEventMap[Name]> =>
  fromEvent(document.body, name);
export const onWindow = <Name extends keyof WindowEventMap>(name: Name): EventStream<WindowEventMap[Name]> =>
  fromEvent(window, name);
export const onDocument = <Name extends keyof DocumentEventMap>(name: Name): EventStream<DocumentEventMap[Name]> =>
  fromEvent(document, name);
export const onKey = <Name extends 'keydown' | 'keyup'>(name: Name) =>
  fromEvent(document, name).subscribe((event) => event.key);

const inferred = <E extends HTMLElement, Name extends keyof HTMLElementEventMap>(element: E, name: Name) =>
  fromEvent(element, name);
emits(inferred(document.body, 'keydown'))<KeyboardEvent>();

declare const button: HTMLButtonElement;
declare const input: HTMLInputElement;
emits(fromEvent(document.querySelectorAll('button'), 'click'))<Click>();
emits(fromEvent(document.querySelectorAll('.row'), 'click'))<Click>();
emits(fromEvent(document.body.children, 'keydown'))<KeyboardEvent>();
emits(fromEvent([button, input], 'focusin'))<FocusEvent>();
emits(fromEvent([button, input] as const, 'focusin'))<FocusEvent>();
emits(fromEvent([window, document], 'keydown'))<KeyboardEvent>();
emits(fromEvent([new WebSocket('')], 'close'))<CloseEvent>();
emits(fromEvent<CustomEvent<number>>([button], 'score'))<CustomEvent<number>>();
// @ts-expect-error No such name.
fromEvent([button, input], 'clik');
// @ts-expect-error No such name.
fromEvent(document.querySelectorAll('.row'), 'clik');
// @ts-expect-error No targets.
fromEvent(['button'], 'click');

emits(fromEvent(document.createElement('select'), 'change'))<Event>();
emits(fromEvent(document.createElement('form'), 'submit'))<SubmitEvent>();
// @ts-expect-error No such name.
fromEvent(document.createElement('select'), 'chang');

emits(fromCallback<number>(() => ({ remove() {} })))<number>();
// @ts-expect-error Nothing to detach with.
fromCallback(() => ({ stop() {} }));
