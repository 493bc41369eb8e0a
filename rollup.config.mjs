import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import typescript from '@rollup/plugin-typescript';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
const entries = Object.values(manifest.exports).flatMap(
  (entry) => entry.import?.default.match(/^\.\/dist\/esm\/(.*)\.js$/)[1] ?? [],
);

// TypeScript declares `#private;` in each class that has private fields. Vue maps the types of what is put in reactive
// state, which drops that member, so `const count: Property<number> = store.count` would not compile.
function removePrivateBrands(folder) {
  for (const name of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'))) {
    const file = `${folder}/${name}`;
    writeFileSync(file, readFileSync(file, 'utf8').replace(/^ *#private;\r?\n/gm, ''));
  }
}

// The ESM declarations re-export the CommonJS ones. With two copies, a class from one would not fit the other.
const declarations = {
  name: 'declarations',
  buildStart: () => rmSync('dist', { recursive: true, force: true }),
  closeBundle() {
    const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
    const flags = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--outDir', 'dist/types'];
    execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
    removePrivateBrands('dist/types');
    writeFileSync('dist/types/package.json', '{ "type": "commonjs" }\n');
    for (const entry of entries)
      writeFileSync(`dist/types/${entry}.d.mts`, `export * from './${basename(entry)}.js';\n`);
  },
};

// One file for each module, so that any bundler can leave out what an app doesn't import.
const output = (format, extension) => ({
  format,
  dir: `dist/${format}`,
  preserveModules: true,
  preserveModulesRoot: 'src',
  entryFileNames: `[name].${extension}`,
  banner: ({ name }) => (name.startsWith('frameworks/react/') ? "'use client';" : ''),
  sourcemap: true,
  generatedCode: 'es2015',
});

export default {
  input: entries.map((entry) => `src/${entry}.ts`),
  external: (id) => packages.some((name) => id === name || id.startsWith(`${name}/`)),
  plugins: [declarations, typescript({ noCheck: true, sourceMap: true, inlineSources: true })],
  output: [output('esm', 'js'), output('cjs', 'cjs')],
};
