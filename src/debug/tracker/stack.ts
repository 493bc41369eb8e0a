import { parseFrame, type StackFrame } from './frame.js';
import type { LoadedScript } from './loaded-script.js';

// These functions find the user's code in a stack trace that was captured in site.ts. The first `skip` frames are known
// to be Belfry's, and in a bundle without a source map nothing else is known. Results depend on the maps read so far.

/** The `file:line` of the user's code in `stack`. */
export function siteIn(stack: string, skip: number): string | undefined {
  return callerIn(framesOf(stack), skip)?.label;
}

/** Whether the user's code made the call itself, and not through a library. */
export function isDirect(stack: string, skip: number): boolean {
  const frames = framesOf(stack);
  return frames.length > skip && !isLibrary(frames[skip]!, frames[0]!);
}

/** The line of `stack` for the code that made the call, whether that is the user's or a library's. */
export function callerLineIn(stack: string, skip: number): string {
  return stack.split('\n').filter((line) => parseFrame(line))[skip] ?? '';
}

/** Returns `stack` as far as the code that made the call, followed by the frames of `earlier`. */
export function joinStacks(stack: string, skip: number, earlier: string): string {
  const lines = stack.split('\n').filter((line) => parseFrame(line));
  return [...lines.slice(0, skip + 1), earlier].join('\n');
}

/**
 * Whether the call came from a script that a tool, such as Playwright, has injected into the page. Such a script has no
 * address, unlike the app that Belfry is in. Code that a test evaluates in the page has an `eval` frame, and is the user's.
 */
export function isInjected(stack: string, skip: number): boolean {
  const frames = framesOf(stack);
  return frames[skip]?.file === '<anonymous>' && frames[0]!.file !== '<anonymous>' && !stack.includes('eval at ');
}

/** The next script whose source map could change the result of `siteIn` or `isDirect`. */
export function nextToRead(stack: string, skip: number): LoadedScript | undefined {
  const frames = framesOf(stack);
  const [own] = frames;
  // In a bundle, only the source map shows which code is Belfry's.
  if (own?.script.unread && !isLibrary(own, own)) return own.script;
  const script = callerIn(frames, skip)?.script;
  return script?.unread ? script : undefined;
}

function framesOf(stack: string): StackFrame[] {
  return stack.split('\n').flatMap((line) => parseFrame(line) ?? []);
}

function callerIn(frames: StackFrame[], skip: number): StackFrame | undefined {
  const [own] = frames;
  // A source map is more reliable than `skip`, because a minifier inlines functions.
  return frames.slice(belfryFolderOf(own?.original?.source) ? 0 : skip).find((frame) => !isLibrary(frame, own!));
}

function isLibrary(frame: StackFrame, own: StackFrame): boolean {
  return isLibraryFile(frame.file, own.file) || isLibraryFile(frame.original?.source, own.original?.source);
}

function isLibraryFile(file = '', ownFile: string | undefined): boolean {
  const belfryFolder = belfryFolderOf(ownFile);
  return /(^|\/)node_modules\/|^node:/.test(file) || (!!belfryFolder && file.startsWith(belfryFolder));
}

/** The folder that Belfry is in, which need not be within node_modules. */
function belfryFolderOf(ownFile = ''): string | undefined {
  return /^(.*\/)debug\/(?:tracker\/)?site\.\w+$/.exec(ownFile)?.[1]?.replace(/(esm|cjs)\/$/, '');
}
