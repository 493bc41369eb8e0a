import { own } from './helpers';

/** An element in the page, until the test ends. */
export function createContainer(html = '') {
  const container = document.body.appendChild(document.createElement('div'));
  container.setHTMLUnsafe(html);
  own(() => container.remove());
  return container;
}
