import { parseFrame, type Frame } from './frame.js';
import type { Script } from './script.js';

// A stack here begins with a frame of site.ts. Its first `skip` frames are known to be Belfry's, which is all there is
// to go by in a bundle without a map. Every answer is by the maps that have been read so far.

/** The `file:line` of the user's code in `stack`. */
export function siteIn(stack: string, skip: number): string | undefined {
  return callerIn(framesOf(stack), skip)?.label;
}

/** Whether the user's code made the call itself, and not through a library. */
export function isDirect(stack: string, skip: number): boolean {
  const frames = framesOf(stack);
  return frames.length > skip && !isLibrary(frames[skip]!, frames[0]!);
}

/** A script whose map may yet change these answers. */
export function nextToRead(stack: string, skip: number): Script | undefined {
  const frames = framesOf(stack);
  const [own] = frames;
  // In a bundle, only the map tells which of its sources are Belfry.
  if (own?.script.unread && !isLibrary(own, own)) return own.script;
  const script = callerIn(frames, skip)?.script;
  return script?.unread ? script : undefined;
}

function framesOf(stack: string): Frame[] {
  return stack.split('\n').flatMap((line) => parseFrame(line) ?? []);
}

function callerIn(frames: Frame[], skip: number): Frame | undefined {
  const [own] = frames;
  // A map is surer than the count, since a minifier inlines functions.
  return frames.slice(homeOf(own?.original?.source) ? 0 : skip).find((frame) => !isLibrary(frame, own!));
}

function isLibrary(frame: Frame, own: Frame): boolean {
  return isLibraryFile(frame.file, own.file) || isLibraryFile(frame.original?.source, own.original?.source);
}

function isLibraryFile(file = '', ownFile: string | undefined): boolean {
  const home = homeOf(ownFile);
  return /(^|\/)node_modules\/|^node:/.test(file) || (!!home && file.startsWith(home));
}

/** The folder that Belfry is in, which need not be within node_modules. */
function homeOf(ownFile = ''): string | undefined {
  return /^(.*\/)debug\/(?:tracker\/)?site\.\w+$/.exec(ownFile)?.[1]?.replace(/(esm|cjs)\/$/, '');
}
