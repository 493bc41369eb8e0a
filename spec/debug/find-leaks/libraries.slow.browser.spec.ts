import { Editor } from '@tiptap/core';
import StarterKit from '@tiptap/starter-kit';
import { Terminal } from '@xterm/xterm';
import { findLeaks } from 'belfry/testing';
import Chart from 'chart.js/auto';
import Konva from 'konva';
import * as Leaflet from 'leaflet';
import { describe, expect, it } from 'vitest';
import { own } from '../../support/helpers';
import { failureOf } from '../native/support';
import source from './libraries.slow.browser.spec.ts?raw';

const textAt = (site) =>
  source.split('\n')[/libraries.slow.browser.spec.ts:(\d+)$/.exec(site)?.[1] - 1]?.trim() ?? site;

/** Each mounts a library in `element`, and returns the function that destroys it. */
const LIBRARIES = {
  'Chart.js'(element) {
    const canvas = element.appendChild(document.createElement('canvas'));
    const chart = new Chart(canvas, { type: 'bar', data: { labels: ['a'], datasets: [{ data: [1] }] } });
    return () => chart.destroy();
  },
  Leaflet(element) {
    const map = Leaflet.map(element).setView([0, 0], 3);
    return () => map.remove();
  },
  Tiptap(element) {
    const editor = new Editor({ element, extensions: [StarterKit], content: '<p>Bells</p>' });
    return () => editor.destroy();
  },
  'xterm.js'(element) {
    const terminal = new Terminal();
    terminal.open(element);
    return () => terminal.dispose();
  },
  Konva(container) {
    const stage = new Konva.Stage({ container, width: 100, height: 100 }).add(new Konva.Layer());
    return () => stage.destroy();
  },
};

async function show(library, afterwards) {
  const element = document.body.appendChild(document.createElement('div'));
  element.style.cssText = 'width: 200px; height: 200px';
  const destroy = LIBRARIES[library](element);
  await new Promise((resolve) => requestAnimationFrame(resolve));
  afterwards(destroy);
  element.remove();
}

describe.each(Object.keys(LIBRARIES))('%s', (library) => {
  const action = () => show(library, (destroy) => destroy());

  it('leaves nothing when it is destroyed', async () => {
    expect(await failureOf(action, { native: true })).toBeUndefined();
    expect(await findLeaks(action)).toEqual([]);
  });
});

it.each([
  ['Chart.js', /^const chart = new Chart/, 'MutationObserver'],
  ['Leaflet', /^const map = Leaflet.map/, 'resize on window'],
  ['Tiptap', /^const editor = new Editor/, 'selectionchange on document'],
  ['xterm.js', /^terminal.open/, 'resize on window'],
])("names the app's own line if %s isn't destroyed", async (library, line, name) => {
  const leaks = await findLeaks(() => show(library, own));
  expect(leaks.map(({ name, site }) => [textAt(site), name])).toEqual([
    [expect.stringMatching(line), expect.stringContaining(name)],
  ]);
});
