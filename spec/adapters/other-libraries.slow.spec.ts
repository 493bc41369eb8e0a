// Runs the code of the guide "Other libraries' events" in Chromium, on the libraries themselves.
import { build } from 'esbuild';
import { beforeAll, expect, it } from 'vitest';
import { openPage } from '../support/browser';
import { read } from '../support/files';

const samples = [...read('docs/guides/other-libraries.md').matchAll(/^```[jt]s\n(.*?)^```/gms)]
  .map(([, code]) => code)
  .filter((code) => code.includes('export '));

const ENTRY = `
  import * as belfry from 'belfry';
  import { Editor } from '@tiptap/core';
  import { StarterKit } from '@tiptap/starter-kit';
  import { Terminal } from '@xterm/xterm';
  import Konva from 'konva';
  import * as L from 'leaflet';
  import { Group, Object3D } from 'three';
  ${samples.map((_, index) => `import * as sample${index} from 'sample:${index}';`).join('\n')}
  const guide = { ${samples.map((_, index) => `...sample${index}`).join()} };
  Object.assign(window, { belfry, guide, Editor, StarterKit, Terminal, Konva, L, three: { Group, Object3D } });`;

const loadSamples = {
  name: 'samples',
  setup(bundler) {
    bundler.onResolve({ filter: /^sample:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'sample' }));
    bundler.onLoad({ filter: /./, namespace: 'sample' }, ({ path }) => ({
      contents: samples[path],
      loader: 'ts',
      resolveDir: '.',
    }));
  },
};

let bundle;
beforeAll(async () => {
  const { outputFiles } = await build({
    stdin: { contents: ENTRY, resolveDir: '.' },
    alias: { belfry: './src/index.ts' },
    plugins: [loadSamples],
    bundle: true,
    write: false,
  });
  bundle = outputFiles[0].text;
});

async function inPage(scenario) {
  const { page, logs } = await openPage();
  await page.addScriptTag({ content: bundle });
  const result = await page.evaluate(scenario);
  expect(logs).toEqual([]);
  return result;
}

// In each scenario the event happens twice, with the disposal in between. The app's own listener must get both.

it("listens to a Konva shape, and leaves the app's handlers", async () => {
  const result = await inPage(() => {
    const [ours, apps] = [[], []];
    const shape = new Konva.Rect();
    shape.on('xChange click', ({ type }) => apps.push(type));
    const scope = new belfry.Scope();
    scope.add(guide.movesOf(shape).subscribe(({ oldVal, newVal }) => ours.push([oldVal, newVal])));
    const clicks = belfry.fromEvent([shape], 'click', { passive: true });
    scope.add(clicks.subscribe(({ target, evt }) => ours.push([target === shape, evt.type])));
    for (const x of [5, 6]) {
      shape.x(x).dispatchEvent(new MouseEvent('click'));
      scope.dispose();
    }
    return { ours, apps, listeners: [shape.eventListeners.xChange.length, shape.eventListeners.click.length] };
  });
  expect(result).toEqual({
    ours: [
      [undefined, 5],
      [true, 'click'],
    ],
    apps: ['xChange', 'click', 'xChange', 'click'],
    listeners: [1, 1],
  });
});

it('listens to a Leaflet map', async () => {
  const result = await inPage(() => {
    const [ours, apps] = [[], []];
    const map = L.map(document.body.appendChild(document.createElement('div'))).setView([50, 8], 5);
    const listener = ({ type }) => apps.push(type);
    map.on('click', listener);
    const subscription = guide.clicksOn(map).subscribe(({ latlng }) => ours.push(latlng instanceof L.LatLng));
    map.getContainer().click();
    subscription.dispose();
    map.getContainer().click();
    return { ours, apps, hasListener: map.off('click', listener).listens('click') };
  });
  expect(result).toEqual({ ours: [true], apps: ['click', 'click'], hasListener: false });
});

it('listens to a Tiptap editor, which a scope destroys', async () => {
  const result = await inPage(() => {
    const [ours, apps, scope] = [[], [], new belfry.Scope()];
    const editor = new Editor({ extensions: [StarterKit], onUpdate: () => apps.push(editor.getText()) });
    scope.adopt(editor, (editor) => editor.destroy());
    const before = editor.callbacks.update.length;
    const subscription = guide.autosave(editor, (html) => ours.push(html));
    editor.commands.insertContent('a');
    subscription.dispose();
    editor.commands.insertContent('b');
    const added = editor.callbacks.update.length - before;
    scope.dispose();
    return { ours, apps, added, isDestroyed: editor.isDestroyed };
  });
  expect(result).toEqual({ ours: ['<p>a</p>'], apps: ['a', 'ab'], added: 0, isDestroyed: true });
});

it('listens to an xterm.js terminal', async () => {
  const result = await inPage(() => {
    const [ours, apps] = [[], []];
    const terminal = new Terminal();
    const listener = terminal.onResize(({ cols }) => apps.push(cols));
    const subscription = guide.sizesOf(terminal).subscribe((size) => ours.push(size));
    terminal.resize(40, 10);
    subscription.dispose();
    terminal.resize(50, 10);
    listener.dispose();
    return { ours, apps, hasListener: terminal._core._onResize.hasListeners() };
  });
  expect(result).toMatchObject({ ours: [{ cols: 40, rows: 10 }], apps: [40, 50], hasListener: false });
});

it('listens to a three.js object', async () => {
  const result = await inPage(() => {
    const [ours, apps] = [[], []];
    const group = new three.Group();
    group.addEventListener('childadded', ({ child }) => apps.push(child.name));
    const subscription = guide.childrenAddedTo(group).subscribe(({ child }) => ours.push(child.name));
    for (const name of 'ab') {
      group.add(Object.assign(new three.Object3D(), { name }));
      subscription.dispose();
    }
    return { ours, apps, listeners: group._listeners.childadded.length };
  });
  expect(result).toEqual({ ours: ['a'], apps: ['a', 'b'], listeners: 1 });
});

it("listens to a layer, to a function that returns its disposer, and to Chrome's kind of event", async () => {
  const result = await inPage(() => {
    const listeners = new Set();
    const [add, remove] = ['add', 'delete'].map((method) => (listener) => void listeners[method](listener));
    const sources = [
      guide.clicksOnLayer({ on: (...args) => add(args[2]), off: (...args) => remove(args[2]) }, 'roads'),
      guide.usersOf({ onAuthStateChanged: (listener) => (add(listener), () => remove(listener)) }),
      guide.fromChromeEvent({ addListener: add, removeListener: remove }),
    ];
    return sources.map((source) => {
      const ours = [];
      const subscription = source.subscribe((value) => ours.push(value));
      for (const listener of listeners) listener('value');
      subscription.dispose();
      return [ours, listeners.size];
    });
  });
  expect(result).toEqual(Array(3).fill([['value'], 0]));
});

it("gives a store's state at once, and a change that the handler makes then", async () => {
  const result = await inPage(() => {
    const [ours, listeners] = [[], new Set()];
    let state = 0;
    const set = (next) => ((state = next), listeners.forEach((listener) => listener()));
    const subscribe = (listener) => (listeners.add(listener), () => listeners.delete(listener));
    const states = guide.statesOf({ getState: () => state, subscribe });
    const subscription = states.subscribe((value) => ours.push(value) === 1 && set(1));
    set(2);
    subscription.dispose();
    return [ours, listeners.size];
  });
  expect(result).toEqual([[0, 1, 2], 0]);
});

it("converts the browser's own Observable in both directions", async () => {
  const result = await inPage(async () => {
    const ours = [];
    const subscription = guide.presses(document.body).subscribe(({ type }) => ours.push(type));
    document.body.dispatchEvent(new PointerEvent('pointerdown'));
    subscription.dispose();
    document.body.dispatchEvent(new PointerEvent('pointerdown'));

    const emitter = new belfry.Emitter();
    const native = guide.toNative(emitter.event);
    const first = native.first();
    emitter.emit(1);
    const handlersAfterFirst = emitter.handlerCount;
    const rest = native.toArray();
    emitter.emit(2);
    emitter.dispose();
    const error = await guide
      .toNative(Promise.reject('failed'))
      .first()
      .catch((reason) => reason);
    return [ours, native instanceof Observable, await first, handlersAfterFirst, await rest, error];
  });
  expect(result).toEqual([['pointerdown'], true, 1, 0, [2], 'failed']);
});
