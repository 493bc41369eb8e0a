import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import typescript from '@rollup/plugin-typescript';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const peers = Object.keys(manifest.peerDependencies);
const entries = Object.values(manifest.exports).flatMap(
  (entry) => entry.import?.default.match(/^\.\/dist\/esm\/(.*)\.js$/)[1] ?? [],
);

// The ESM declarations re-export the CommonJS ones. With two copies, a class from one would not fit the other.
const declarations = {
  name: 'declarations',
  buildStart: () => rmSync('dist', { recursive: true, force: true }),
  closeBundle() {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    const flags = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'];
    execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
    writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
    for (const entry of entries)
      writeFileSync(`dist/types/${entry}.d.mts`, `export * from './${basename(entry)}.js';\n`);
  },
};

// The few small libraries are built in, so that installing Belfry brings nothing but RxJS.
const libraryOf = (id) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(id.replaceAll('\\', '/')) ?? [];

const licences = {
  name: 'licences',
  writeBundle() {
    const folders = new Map([...this.getModuleIds()].map(libraryOf).filter(([folder]) => folder));
    const texts = [...folders].map(([folder, name]) => `${name}\n\n${readFileSync(`${folder}/LICENSE`, 'utf8')}`);
    writeFileSync('dist/THIRD-PARTY-LICENSES.txt', texts.sort().join('\n\n'));
  },
};

// One file for each module, so that any bundler can leave out what an app doesn't import.
const output = (format, extension) => ({
  format,
  dir: `dist/${format}`,
  preserveModules: true,
  preserveModulesRoot: 'src',
  entryFileNames: ({ name }) => `${name.replace(/.*node_modules/, 'vendor')}.${extension}`,
  banner: ({ name }) => (name.startsWith('frameworks/react/') ? "'use client';" : ''),
  sourcemap: true,
  generatedCode: 'es2015',
});

export default {
  input: entries.map((entry) => `src/${entry}.ts`),
  external: (id) => peers.some((peer) => id === peer || id.startsWith(`${peer}/`)),
  plugins: [declarations, licences, nodeResolve(), typescript({ noCheck: true, sourceMap: true, inlineSources: true })],
  output: [output('esm', 'js'), output('cjs', 'cjs')],
};
