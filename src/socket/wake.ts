import { EMPTY, filter, fromEvent, merge, type Observable } from 'rxjs';
import { hasMethods } from '../errors/arguments.js';

/**
 * The moments when the network may have changed: coming online, becoming visible, and returning from the back-forward
 * cache or a freeze. Going offline is none, since a local server is still there.
 */
export function wakings(): Observable<unknown> {
  const { document } = globalThis;
  return merge(
    on(globalThis, 'online'),
    on<PageTransitionEvent>(globalThis, 'pageshow').pipe(filter(({ persisted }) => persisted)),
    on(document, 'visibilitychange').pipe(filter(() => document.visibilityState === 'visible')),
    on(document, 'resume'),
  );
}

function on<E>(target: unknown, name: string): Observable<E> {
  return hasMethods(target, 'addEventListener') ? (fromEvent(target as EventTarget, name) as Observable<E>) : EMPTY;
}
