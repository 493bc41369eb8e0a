import { createApp, effectScope } from 'vue';
import { own } from '../support/helpers';
import { createContainer } from '../support/page';

export function mount(component, { create = createApp, html = '' } = {}) {
  const [container, errors] = [createContainer(html), []];
  const app = create(component);
  app.config.errorHandler = (error) => errors.push(error);
  app.mount(container);
  return { container, errors, unmount: own(() => app._instance && app.unmount()) };
}

export function inScope(setup) {
  const scope = effectScope();
  own(() => scope.stop());
  return scope.run(() => setup(scope));
}
