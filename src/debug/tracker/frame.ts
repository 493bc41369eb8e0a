import { Script, type Original } from './script.js';

const WIDEST_WRITTEN_LINE = 300;

/** One line of a stack. `file` and `line` are as they were served. */
export class Frame {
  readonly file: string;
  readonly line: number;
  readonly #column: number;
  readonly #script: Script;

  constructor(url: string, line: number, column: number) {
    this.file = tidy(url);
    this.line = line;
    this.#column = column;
    this.#script = Script.at(/^https?:/.test(url) ? url.replace(/#.*/, '') : url);
    this.#script.minified ||= column > WIDEST_WRITTEN_LINE;
  }

  get script(): Script {
    return this.#script;
  }

  /** Where the script's map leads, once that has been read. */
  get original(): Original | undefined {
    const original = this.#script.originalAt(this.line, this.#column);
    return original && { ...original, file: tidy(original.file) };
  }

  /** `file:line`, and the column too where a line tells nothing. */
  get label(): string {
    const { original } = this;
    if (original) return `${original.file}:${original.line}`;
    // A small chunk is minified into a first line that needn't be wide.
    const isCrowded = this.#script.minified || (this.line === 1 && /^https?:/.test(this.file));
    return `${this.file}:${this.line}${isCrowded ? `:${this.#column}` : ''}`;
  }
}

/** Reads one line of a stack from Chromium or Node (`at f (file:1:2)`), or from Firefox or Safari (`f@file:1:2`). */
export function parseFrame(text: string): Frame | undefined {
  const chromium = /^\s*at (?:async )?(.*)$/.exec(text)?.[1];
  const location =
    chromium === undefined
      ? // In a bundle, a function may be named after a path with an @ in it.
        text.replace(/^(?![\w-]+:\/\/)(.*?@(?=[\w-]+:\/\/)|[^@:]*@)/, '')
      : chromium.replace(/^.*? \((.*)\)$/, '$1');
  const [, url, line, column] = /^(.+?):(\d+):(\d+)$/.exec(location) ?? [];
  if (!url || url.startsWith('eval at ') || url.includes(' > ')) return;
  return new Frame(url, Number(line), Number(column));
}

function tidy(file: string): string {
  if (!/^[\w-]+:\/\//.test(file)) return file.replaceAll('\\', '/');
  const url = file
    // The version that `withVersions` has put in.
    .replace(/^(webpack-internal:\/\/)\d+/, '$1')
    // webpack lists the loaders, which lie in node_modules, ahead of the file.
    .replace(/^(webpack[\w-]*:\/\/[^/]*\/).*!/, '$1')
    // Development servers add a query that changes with every edit.
    .replace(/[?#].*/, '');
  return url.startsWith('file://') ? decode(url.replace(/^file:\/\/(\/(?=\w:))?/, '')) : url;
}

function decode(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    // A source map may spell a path as it is, with a % of its own.
    return path;
  }
}
