import { dirname, relative, resolve } from 'node:path';
import { readFileSync } from 'node:fs';
import ts from 'typescript';

function importsOf(file, text = readFileSync(file, 'utf8')) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ pos, target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')) }));
}

function findPath(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from) || !ts.sys.fileExists(from)) return;
  seen.add(from);
  for (const { target } of importsOf(from)) {
    const path = findPath(target, to, seen);
    if (path) return [from, ...path];
  }
}

/** An ESLint rule. The `no-cycle` rule of the import plugins passes over imports of types, and this one doesn't. */
export const noCircles = {
  meta: { type: 'problem', messages: { circle: 'Import circle: {{path}}' } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const seen = new Set();
      for (const { pos, target } of importsOf(filename, sourceCode.text)) {
        const path = findPath(target, filename, seen)?.map((file) => relative(cwd, file));
        if (path)
          context.report({
            loc: sourceCode.getLocFromIndex(pos),
            messageId: 'circle',
            data: { path: path.join(' → ') },
          });
      }
    },
  }),
};
