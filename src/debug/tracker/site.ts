export interface Frame {
  readonly file: string;
  readonly line: number;
}

/** Reads one line of a stack from Chromium or Node (`at f (file:1:2)`), or from Firefox or Safari (`f@file:1:2`). */
export function parseFrame(text: string): Frame | undefined {
  const chromium = /^\s*at (?:async )?(.*)$/.exec(text)?.[1];
  const location = chromium === undefined ? text.replace(/^[^@:]*@/, '') : chromium.replace(/^.*? \((.*)\)$/, '$1');
  const [, file, line] = /^(.+?):(\d+):\d+$/.exec(location) ?? [];
  if (!file || file.startsWith('eval at ') || file.includes(' > ')) return;
  return { file: tidy(file), line: Number(line) };
}

function tidy(file: string): string {
  if (!/^\w+:\/\//.test(file)) return file.replaceAll('\\', '/');
  // Development servers add a query that changes with every edit.
  const url = file.replace(/[?#].*/, '');
  return url.startsWith('file://') ? decodeURIComponent(url.replace(/^file:\/\/(\/(?=\w:))?/, '')) : url;
}

/**
 * The `file:line` of the user's code in `stack`, whose first frame is this module's.
 * The first `skip` frames are known to be Belfry's, which is all there is to go by in a bundle.
 */
export function siteIn(stack: string, skip: number): string | undefined {
  const frames = stack.split('\n').flatMap((line) => parseFrame(line) ?? []);
  const home = /^(.*\/)debug\/(?:tracker\/)?site\.\w+$/.exec(frames[0]?.file ?? '')?.[1]?.replace(/(esm|cjs)\/$/, '');
  const frame = frames
    .slice(skip)
    .find(({ file }) => !(home && file.startsWith(home)) && !/\/node_modules\/|^node:/.test(file));
  return frame && `${frame.file}:${frame.line}`;
}

/** `skip` counts the frames between this function and the user's call. */
export function captureSite(skip: number): string {
  const { stackTraceLimit } = Error;
  try {
    // Every frame costs time, and the first few nearly always hold the answer.
    for (const limit of [skip + 2, 200]) {
      Error.stackTraceLimit = limit;
      // Read at once: an unread stack holds on to the functions and receivers of its frames.
      const site = siteIn(new Error().stack ?? '', skip + 1);
      if (site) return site;
    }
    return 'unknown';
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}
