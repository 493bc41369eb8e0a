import { checkString, refuse } from '../errors/arguments.js';
import { hostOf, isDocument, isElement, method, read } from './built-in.js';

// Escapes, strings and comments are matched first, so that a `:scope` or `&` inside them is left alone.
const SCOPE = /\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\*.*?\*\/|(:scope|&)(?=\s*([+~])|)/gis;
const NOTHING = ':not(*)';

/**
 * Returns a test of the elements below `root` against `selector`, in which `:scope` stands for `root`. `Element.matches`
 * takes `:scope` to be the tested element, so it is replaced with a selector for `root`.
 */
export function createMatcher(root: ParentNode, selector: string): (element: Element) => boolean {
  checkSelector(root, selector);
  // A sibling of `root` has nothing below `root` in it, so `:scope + a` never matches.
  const withScopeAs = (replacement: string): string =>
    selector.replace(SCOPE, (text, scope, sibling) => (!scope ? text : sibling ? NOTHING : replacement));
  const unscoped = withScopeAs(NOTHING);

  return (element) => {
    // No selector reaches into a shadow root, so only the parts without `:scope` can match there.
    const isScoped = unscoped !== selector && method(root, 'contains')(element);
    return method(element, 'matches')(isScoped ? withScopeAs(selectorFor(root)) : unscoped);
  };
}

/** A selector that matches `root` and no other ancestor of its descendants. For an element, its depth does that. */
function selectorFor(root: ParentNode): string {
  if (isDocument(root)) return ':root';
  if (!isElement(root)) return hostOf(root) ? ':host' : NOTHING;
  let steps = '';
  for (let node = read(root, 'parentElement'); node; node = read(node, 'parentElement')) steps += ' > *';
  return `:is(:not(* > *)${steps})`;
}

function checkSelector(root: Node, selector: string): void {
  checkString(selector, 'selector');
  const fragment = method(read(root, 'ownerDocument') ?? (root as Document), 'createDocumentFragment')();
  try {
    fragment.querySelector(selector);
  } catch {
    refuse('selector', 'a valid CSS selector', selector);
  }
}
