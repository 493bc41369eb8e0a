// eslint-disable-next-line @typescript-eslint/no-require-imports -- Jest loads a transformer as CommonJS
const { transformSync } = require('esbuild');

exports.process = (source, sourcefile) =>
  transformSync(source, {
    sourcefile,
    loader: sourcefile.endsWith('.ts') ? 'ts' : 'js',
    format: 'cjs',
    target: 'es2022',
    sourcemap: !sourcefile.includes('node_modules') && 'inline',
  });
