import { mountInspector } from 'belfry/debug';
import { own } from '../../support/helpers';

export function appendElement(tag = 'div') {
  const element = document.body.appendChild(document.createElement(tag));
  own(() => element.remove());
  return element;
}

/** Mounts an inspector. Each `texts` redraws it first, so a test needn't wait for its timer. */
export function mountPanel(options?) {
  const container = appendElement();
  own(mountInspector(container, options));
  const root = container.lastChild.shadowRoot;
  const input = root.querySelector('input');
  const filter = (value = input.value) => Object.assign(input, { value }).dispatchEvent(new Event('input'));
  const texts = (selector) => filter() && [...root.querySelectorAll(selector)].map((node) => node.textContent);
  const press = (name) => [...root.querySelectorAll('button')].find((button) => button.textContent === name).click();
  return { root, filter, texts, press };
}
