import type { Origin } from '../../probe/probe.js';
import type { EventRecord } from './records.js';

/** Gives each event one record. They are held weakly, since a bus may see any number of names in its life. */
export class EventDirectory {
  readonly #byOwner = new WeakMap<object, Map<unknown, WeakRef<EventRecord>>>();
  readonly #forgotten = new FinalizationRegistry<() => void>((forget) => forget());

  recordOf(origin: Origin): EventRecord {
    const byName = this.#byOwner.get(origin.owner) ?? new Map<unknown, WeakRef<EventRecord>>();
    this.#byOwner.set(origin.owner, byName);
    const name = nameOf(origin);
    let event = byName.get(name)?.deref();
    if (!event) {
      byName.set(name, new WeakRef((event = { name, target: describeTarget(origin.owner) })));
      this.#forgotten.register(event, pruner(byName, name));
    }
    return event;
  }
}

export function nameOf({ name }: Origin): string | undefined {
  return name === undefined ? name : String(name);
}

// Apart from `recordOf`, where it would hold on to the record.
function pruner(byName: Map<unknown, WeakRef<object>>, name: unknown): () => void {
  return () => byName.get(name)?.deref() ?? byName.delete(name);
}

/** Such as `button#save` or `window`, if `owner` belongs to the DOM. */
function describeTarget(owner: object): string | undefined {
  try {
    if (Array.isArray(owner) || tagOf(owner) === 'NodeList') return describeSeveral(Array.from(owner as object[]));
    if (!('dispatchEvent' in owner)) return;
    const tag = tagOf(owner);
    if (tag.endsWith('Element')) return describeElement(owner as Element);
    return tag === 'Window' ? 'window' : tag.endsWith('Document') ? 'document' : tag === 'Object' ? undefined : tag;
  } catch {
    // A window of another origin throws at any question.
    return undefined;
  }
}

function describeSeveral([first, ...others]: object[]): string | undefined {
  const text = first && describeTarget(first);
  return text && others.length ? `${text} and ${others.length} more` : text;
}

function describeElement(element: Element): string {
  // From the prototype, since a form's fields hide the members that they are named after.
  const read = (key: 'localName' | 'id' | 'classList'): unknown =>
    Reflect.get(Object.getPrototypeOf(element) as object, key, element);
  const [name, id, [firstClass]] = [read('localName') as string, read('id') as string, read('classList') as string[]];
  return id ? `${name}#${id}` : firstClass ? `${name}.${firstClass}` : name;
}

// Unlike `instanceof`, this holds for what belongs to another frame.
function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}
