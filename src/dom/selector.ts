import { checkString, refuse } from '../errors/arguments.js';
import { hostOf, isDocument, method, read, rootOf } from './built-in.js';

// Escapes, strings and comments come first, so that what looks like `:scope` or `&` in them is passed over.
const SCOPE = /\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\/\*.*?\*\/|(:scope|&)/gis;

/** A test of elements below `root` against `selector`, in which `:scope` is `root`. To `matches` it is the element. */
export function createMatcher(root: ParentNode, selector: string): (element: Element) => boolean {
  checkSelector(root, selector);
  const withScopeAs = (stand: string): ((element: Element) => boolean) => {
    const rewritten = selector.replace(SCOPE, (text, scope) => (scope ? stand : text));
    return (element) => method(element, 'matches')(rewritten);
  };
  // No selector reaches from one tree into another. There, only the parts without `:scope` can match.
  const inOtherTree = withScopeAs(':not(*)');
  if (![...selector.matchAll(SCOPE)].some(([, scope]) => scope)) return inOtherTree;

  const inSameTree = isDocument(root)
    ? withScopeAs(':root')
    : hostOf(root)
      ? withScopeAs(':host')
      : (element: Element) => [...method(root, 'querySelectorAll')(selector)].includes(element);
  return (element) => (rootOf(element) === rootOf(root) ? inSameTree : inOtherTree)(element);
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
