export type Child = Node | string | false;

/** Creates an element. Strings become text nodes, so a user's event names and values are never parsed as HTML. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== false));
  return node;
}

export function span(className: string, ...children: Child[]): HTMLElement {
  return element('span', { className }, ...children);
}

/**
 * Updates the children of `parent` to match `wanted`, changing only what differs. That makes layout much cheaper than
 * replacing them would, and keeps a text selection or an open tooltip.
 */
export function update(parent: Node, wanted: readonly Node[]): void {
  let current = parent.firstChild;
  for (const node of wanted) {
    const next = current?.nextSibling ?? null;
    if (!current) parent.appendChild(node);
    else if (current.nodeName !== node.nodeName) current.replaceWith(node);
    else if (current.nodeType === current.ELEMENT_NODE) updateElement(current as HTMLElement, node as HTMLElement);
    else if (current.nodeValue !== node.nodeValue) current.nodeValue = node.nodeValue;
    current = next;
  }
  while (parent.childNodes.length > wanted.length) parent.lastChild!.remove();
}

function updateElement(current: HTMLElement, wanted: HTMLElement): void {
  const names = new Set([...current.getAttributeNames(), ...wanted.getAttributeNames()]);
  for (const name of names) {
    const value = wanted.getAttribute(name);
    if (value === current.getAttribute(name)) continue;
    if (value === null) current.removeAttribute(name);
    // A Content-Security-Policy may forbid setting `style` as an attribute.
    else if (name === 'style') current.style.cssText = value;
    else current.setAttribute(name, value);
  }
  update(current, [...wanted.childNodes]);
}
