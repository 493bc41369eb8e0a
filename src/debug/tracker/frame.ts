import { LoadedScript, type SourcePosition } from './loaded-script.js';

const MAX_UNMINIFIED_COLUMN = 300;

/** One line of a stack trace. `file` and `line` refer to the script as it was served, before any source map. */
export class StackFrame {
  readonly file: string;
  readonly line: number;
  readonly #column: number;
  readonly #script: LoadedScript;

  constructor(url: string, line: number, column: number) {
    this.file = normalizePath(url);
    this.line = line;
    this.#column = column;
    this.#script = LoadedScript.at(/^https?:/.test(url) ? url.replace(/#.*/, '') : url);
    this.#script.minified ||= column > MAX_UNMINIFIED_COLUMN;
  }

  get script(): LoadedScript {
    return this.#script;
  }

  /** The position in the source file, once the script's source map has been read. */
  get original(): SourcePosition | undefined {
    const original = this.#script.originalAt(this.line, this.#column);
    return original && { ...original, file: normalizePath(original.file) };
  }

  /** `file:line`, or `file:line:column` in minified code. */
  get label(): string {
    const { original } = this;
    if (original) return `${original.file}:${original.line}`;
    // A small minified script has one line, which may be too short to be recognised as minified.
    const needsColumn = this.#script.minified || (this.line === 1 && /^https?:/.test(this.file));
    return `${this.file}:${this.line}${needsColumn ? `:${this.#column}` : ''}`;
  }
}

/** Parses one line of a stack from Chromium or Node (`at f (file:1:2)`), or from Firefox or Safari (`f@file:1:2`). */
export function parseFrame(text: string): StackFrame | undefined {
  const chromium = /^\s*at (?:async )?(.*)$/.exec(text)?.[1];
  const location =
    chromium === undefined
      ? // In a bundle, a function may be named after a path with an @ in it.
        text.replace(/^(?![\w-]+:\/\/)(.*?@(?=[\w-]+:\/\/)|[^@:]*@)/, '')
      : chromium.replace(/^.*? \((.*)\)$/, '$1');
  const [, url, line, column] = /^(.+?):(\d+):(\d+)$/.exec(location) ?? [];
  if (!url || url.startsWith('eval at ') || url.includes(' > ')) return;
  return new StackFrame(url, Number(line), Number(column));
}

/** The name of the function in one line of a stack. For a method, Chromium and Node put its class in front. */
export function functionNameIn(text: string): string | undefined {
  return /^(?:\s*at (?:async )?)?([\w$]+)(?: \(|@)/.exec(text)?.[1];
}

function normalizePath(file: string): string {
  if (!/^[\w-]+:\/\//.test(file)) return file.replaceAll('\\', '/');
  const url = file
    // This removes the version that `withVersions` inserted.
    .replace(/^(webpack-internal:\/\/)\d+/, '$1')
    // webpack puts the paths of its loaders, which are in node_modules, before the file.
    .replace(/^(webpack[\w-]*:\/\/[^/]*\/).*!/, '$1')
    // Development servers add a query that changes with every edit.
    .replace(/[?#].*/, '');
  return url.startsWith('file://') ? decode(url.replace(/^file:\/\/(\/(?=\w:))?/, '')) : url;
}

function decode(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    // A source map may contain a path that isn't encoded and has a literal %.
    return path;
  }
}
