import { act, Component, Fragment, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { afterEach, beforeEach, expect, vi } from 'vitest';
import { own } from '../support/helpers';
import { createContainer } from '../support/page';

/** What React has warned of. A test that expects a warning takes it out. */
export const warnings = [];

beforeEach(() => {
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true);
  vi.spyOn(console, 'error').mockImplementation((message) => warnings.push(message));
  own(() => vi.unstubAllGlobals());
  own(() => vi.restoreAllMocks());
});
afterEach(() => expect(warnings.splice(0)).toEqual([]));

class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    return this.state.error ? `caught ${this.state.error.message}` : this.props.children;
  }
}

/** `render(props, before)` runs `before` in the same batch. */
export function mount(View, props = {}, { strict = false } = {}) {
  const container = createContainer();
  const root = createRoot(container, { onCaughtError() {} });
  const Mode = strict ? StrictMode : Fragment;
  const text = () => container.textContent;
  const render = (next, before?) => {
    act(() => {
      before?.();
      root.render(
        <Mode>
          <Boundary>
            <View {...next} />
          </Boundary>
        </Mode>,
      );
    });
    return text();
  };
  const unmount = own(() => act(() => root.unmount()));
  render(props);
  return { container, render, unmount, text };
}

/** Lets React render by itself while `wait` runs, for values that come from a server. */
export async function withoutAct(wait) {
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', false);
  await wait();
  vi.stubGlobal('IS_REACT_ACT_ENVIRONMENT', true);
}
