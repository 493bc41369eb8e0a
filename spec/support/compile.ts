import ts from 'typescript';

/** The errors of `files` as one consumer's program. They reach `belfry` through its package.json, as users do. */
export function compile(files, compilerOptions = {}) {
  const defaults = {
    strict: true,
    noEmit: true,
    target: 'ES2022',
    module: 'NodeNext',
    skipLibCheck: true,
    types: ['node'],
  };
  const { options } = ts.convertCompilerOptionsFromJson({ ...defaults, ...compilerOptions }, '.');
  const host = ts.createCompilerHost(options);
  return ts
    .getPreEmitDiagnostics(ts.createProgram(files, options, host))
    .map((error) => ts.formatDiagnostic(error, host));
}
