import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('../../', import.meta.url);
const { exports } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));

/** Vite aliases that lead each entry point to its source. */
export const aliases = Object.entries(exports)
  .filter(([, entry]) => entry.import)
  .map(([path, entry]) => ({
    find: new RegExp(`^belfry${path.slice(1)}$`),
    replacement: fileURLToPath(new URL(entry.import.default.replace('dist/esm', 'src').replace(/js$/, 'ts'), root)),
  }));
