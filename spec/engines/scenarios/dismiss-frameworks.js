import { fromDismiss } from 'belfry/dom';
import { useScope, useSubscribe } from 'belfry/react';
import { useSubscribe as useVueSubscribe } from 'belfry/vue';
import { createElement, StrictMode, useEffect, useRef, useState } from 'react';
import { createPortal } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { createApp, h, onMounted, ref, Teleport, vShow, watchPostEffect, withDirectives } from 'vue';
import { closesFromTheTop, STYLE } from '../layers.js';
import { mount, own, sees } from '../page.js';

const NEXT = { a: 'b', b: 'c' };

/** Each of a, b and c is rendered by the one before. The middle one is a modal dialog if `native` is set. */
function renderReact(container, { portalTo, native, inline }) {
  function Layer({ id, open, setOpen }) {
    const element = useRef(null);
    const close = () => setOpen((ids) => ids.replace(id, ''));
    useSubscribe(inline ? fromDismiss(() => element.current) : null, close);
    useScope(() => (inline ? undefined : fromDismiss(() => element.current).subscribe(close)));
    useEffect(() => void (element.current.open === false && element.current.showModal()), []);
    const child = open.includes(NEXT[id]) && createElement(Layer, { id: NEXT[id], open, setOpen });
    const node = createElement(native && id === 'b' ? 'dialog' : 'div', { id, ref: element }, id, child);
    return portalTo && !(native && id === 'c') ? createPortal(node, portalTo) : node;
  }
  function App() {
    const [open, setOpen] = useState('');
    show = setOpen;
    return open && createElement(Layer, { id: 'a', open, setOpen });
  }
  let show;
  const root = createRoot(container);
  own(() => root.unmount());
  root.render(createElement(StrictMode, null, createElement(App)));
  return (ids) => sees(() => !!show, true).then(() => show(ids));
}

/** As for React, but a closed layer stays mounted and subscribed: with `v-if` around its element, or with `v-show`. */
function renderVue(container, { portalTo, native, keepsElement }) {
  const open = ref('');
  const Layer = {
    props: ['id'],
    setup({ id }) {
      const element = ref();
      useVueSubscribe(
        fromDismiss(() => element.value),
        () => ((open.value = open.value.replace(id, '')), false),
      );
      onMounted(() => watchPostEffect(() => element.value?.showModal?.()));
      return () => {
        const isOpen = open.value.includes(id);
        if (!isOpen && !keepsElement) return null;
        const node = h(native && id === 'b' ? 'dialog' : 'div', { id, ref: element }, [
          id,
          NEXT[id] && h(Layer, { id: NEXT[id] }),
        ]);
        const shown = withDirectives(node, [[vShow, isOpen]]);
        return portalTo && !(native && id === 'c') ? h(Teleport, { to: portalTo }, [shown]) : shown;
      };
    },
  };
  const app = createApp(Layer, { id: 'a' });
  app.mount(container);
  own(() => app.unmount());
  return async (ids) => (open.value = ids);
}

function scenario(render, { portals, shadow, together, ...options }) {
  return () => {
    const html = `${STYLE}<div id="app"></div><div id="overlays"></div>`;
    const { app, overlays } = mount(
      shadow ? `${STYLE}<div id="host"><template shadowrootmode="open">${html}</template></div>` : html,
    );
    const show = render(app, { portalTo: portals && overlays, ...options });
    const findOpen = () =>
      [...'abc'].map((id) => app.getRootNode().getElementById(id)).filter((each) => each?.checkVisibility());
    return closesFromTheTop(async () => {
      for (const ids of together ? ['abc'] : ['a', 'ab', 'abc']) {
        await show(ids);
        await sees(() => findOpen().length, ids.length);
      }
    }, findOpen);
  };
}

const BOTH = {
  'nested, together': { together: true },
  'nested, apart': {},
  'in portals, together': { portals: true, together: true },
  'in portals, apart': { portals: true },
  'in portals in a shadow root, together': { portals: true, shadow: true, together: true },
  'in portals around a native dialog, together': { portals: true, native: true, together: true },
  'in portals around a native dialog, apart': { portals: true, native: true },
};
const CASES = [
  ['React', renderReact, { ...BOTH, 'made again on each render': { portals: true, inline: true } }],
  ['Vue', renderVue, { ...BOTH, 'with v-show': { portals: true, together: true, keepsElement: true } }],
];

export default Object.fromEntries(
  CASES.flatMap(([framework, render, cases]) =>
    Object.entries(cases).map(([name, options]) => [`closes ${framework} layers ${name}`, scenario(render, options)]),
  ),
);
