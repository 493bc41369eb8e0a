import type { Editor, EditorEvents } from '@tiptap/core';
import type { Terminal } from '@xterm/xterm';
import { DisposableMap, fromCallback, fromEvent, Scope, type Subscription } from 'belfry';
import type Konva from 'konva';
import type { LeafletMouseEvent, Map } from 'leaflet';
import type { Object3D } from 'three';
import { emits, is } from './same.js';

declare const editor: Editor, terminal: Terminal, shape: Konva.Rect, map: Map, group: Object3D;

emits(fromEvent(map, 'click'))<LeafletMouseEvent>();
emits(fromCallback(terminal.onResize))<{ cols: number; rows: number }>();
fromEvent(shape, 'click').subscribe(({ currentTarget }) => is(currentTarget)<Konva.Rect>());

emits(fromEvent(editor, 'update'))<EditorEvents['update']>();
emits(fromEvent(editor, 'focus'))<EditorEvents['focus']>();
// @ts-expect-error No such name.
fromEvent(editor, 'updat');

fromEvent(group, 'childadded').subscribe(({ child }) => is(child)<Object3D>());
// @ts-expect-error This event has no child.
fromEvent(group, 'added').subscribe(({ child }) => child);

// A value that may be absent, or may be one of several, isn't narrowed to one of its forms.
declare const optional: { on(name: 'a', listener: (text?: string) => void): () => void };
emits(fromEvent(optional, 'a'))<string | undefined>();
declare const several: { on(name: 'a', listener: (text: string, count?: number) => void): () => void };
emits(fromEvent(several, 'a'))<string | [text: string, count?: number]>();

is(new Scope().adopt(editor, (adopted) => adopted.destroy()))<Editor>();
// @ts-expect-error It has no dispose.
new Scope().add(editor);
is(new DisposableMap<string, Subscription>().get('a'))<Subscription | undefined>();
// @ts-expect-error It has no dispose.
new DisposableMap<string>().set('a', editor);
