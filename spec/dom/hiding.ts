const MEMBERS = `activeElement addEventListener assignedSlot contentDocument createDocumentFragment defaultView
  elementFromPoint getRootNode hasPointerCapture host isContentEditable localName matches nodeType ownerDocument
  parentNode querySelector querySelectorAll removeEventListener shadowRoot type`.split(/\s+/);

/** Elements named after members of the DOM. An `input` hides that member of its form, an `img` that of its document. */
export const hidingNames = (tag) => MEMBERS.map((name) => `<${tag} name="${name}" hidden>`).join('');
