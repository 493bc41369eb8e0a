import type { ListenerTarget } from '../tracker/records.js';
import { tagOf } from '../tracker/event-directory.js';

const GLOBAL: ListenerTarget = { place: () => 'global', node: () => undefined };
const ELSEWHERE: ListenerTarget = { place: () => 'elsewhere', node: () => undefined };

/** Describes where a listener's target is, without keeping it alive. */
export function describeListenerTarget(target: object): ListenerTarget {
  const tag = tagOf(target);
  if (target === globalThis || tag === 'Window') return GLOBAL;
  // A test's stand-in for `matchMedia` has no tag, so a media query is recognised by its members.
  if (!('nodeType' in target)) return 'media' in target && 'matches' in target ? GLOBAL : ELSEWHERE;
  return target === globalThis.document ? GLOBAL : describeNode(new WeakRef(target as Node), tag);
}

function describeNode(ref: WeakRef<Node>, tag: string): ListenerTarget {
  return {
    node: () => ref.deref(),
    place() {
      const node = ref.deref();
      // A node also counts as connected in a document that no window shows, such as one from `DOMParser`.
      if (node?.isConnected && (node.ownerDocument ?? (node as Document)).defaultView) return 'page';
      // `new Audio()` is in use without ever being in a document.
      return tag === 'HTMLAudioElement' ? 'elsewhere' : 'removed';
    },
  };
}
