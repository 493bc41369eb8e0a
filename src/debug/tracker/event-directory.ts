import { BehaviorSubject, Observable, ReplaySubject, Subject } from 'rxjs';
import type { Origin } from '../../probe/probe.js';
import type { EventRecord, RecordKind } from './records.js';

/** Keeps one record for each event. Records are held weakly, since a bus may use any number of names over time. */
export class EventDirectory {
  readonly #byOwner = new WeakMap<object, Map<unknown, WeakRef<EventRecord>>>();
  readonly #onCollected = new FinalizationRegistry<() => void>((forget) => forget());

  recordOf(origin: Origin, kind: RecordKind): EventRecord {
    const byName = this.#byOwner.get(origin.owner) ?? new Map<unknown, WeakRef<EventRecord>>();
    this.#byOwner.set(origin.owner, byName);
    const name = nameOf(origin);
    let event = byName.get(name)?.deref();
    if (!event) {
      event = {
        name,
        target: describeTarget(origin.owner),
        source: describeSource(origin, kind),
        startsWork: startsWork(origin),
      };
      byName.set(name, new WeakRef(event));
      this.#onCollected.register(event, createCleanup(byName, name));
    }
    return event;
  }
}

export function nameOf({ name }: Origin): string | undefined {
  return name === undefined ? name : String(name);
}

// This is a separate function because a closure made in `recordOf` would keep the record alive.
function createCleanup(byName: Map<unknown, WeakRef<object>>, name: unknown): () => void {
  return () => byName.get(name)?.deref() ?? byName.delete(name);
}

function startsWork({ owner, joined }: Origin): boolean {
  return !!joined || (owner instanceof Observable && !(owner instanceof Subject));
}

/** Names the class of an event's owner, for an event that would otherwise be hard to recognise. */
function describeSource({ owner, name }: Origin, kind: RecordKind): string | undefined {
  if (kind === 'emitter' || kind === 'listener') return owner.constructor?.name;
  if (name !== undefined || !(owner instanceof Observable) || tagOf(owner) === 'EventStream') return;
  // Bundlers rename classes, so RxJS's are named here.
  const classes = Object.entries({ BehaviorSubject, ReplaySubject, Subject });
  return `RxJS ${classes.find(([, Class]) => owner instanceof Class)?.[0] ?? 'Observable'}`;
}

/** Describes a DOM target, such as `button#save` or `window`. Returns undefined for any other owner. */
function describeTarget(owner: object): string | undefined {
  try {
    if (Array.isArray(owner) || tagOf(owner) === 'NodeList') return describeSeveral(Array.from(owner as object[]));
    if (!('dispatchEvent' in owner)) return;
    // Under Vitest with jsdom, the window is Node's global object, which has another tag.
    const tag = owner === globalThis && 'document' in owner ? 'Window' : tagOf(owner);
    if (tag.endsWith('Element')) return describeElement(owner as Element);
    return tag === 'Window' ? 'window' : tag.endsWith('Document') ? 'document' : tag === 'Object' ? undefined : tag;
  } catch {
    // Reading a property of a cross-origin window throws.
    return undefined;
  }
}

function describeSeveral([first, ...others]: object[]): string | undefined {
  const text = first && describeTarget(first);
  return text && others.length ? `${text} and ${others.length} more` : text;
}

function describeElement(element: Element): string {
  // These are read from the prototype, because a form's fields hide the form's properties of the same name.
  const read = (key: 'localName' | 'id' | 'classList'): unknown =>
    Reflect.get(Object.getPrototypeOf(element) as object, key, element);
  const [name, id, [firstClass]] = [read('localName') as string, read('id') as string, read('classList') as string[]];
  return id ? `${name}#${id}` : firstClass ? `${name}.${firstClass}` : name;
}

// Unlike `instanceof`, the tag also works for objects from an iframe.
export function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}
