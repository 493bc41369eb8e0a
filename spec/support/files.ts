import { readdirSync, readFileSync } from 'node:fs';

// These apps have a package.json and checks of their own.
const SKIPPED = /^docs\/examples\/(vue|angular|next)-app$|\/node_modules$/;

/** The paths below `folder` that match `pattern`. */
export const filesIn = (folder, pattern) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return SKIPPED.test(path) ? [] : filesIn(path, pattern);
    return pattern.test(path) ? [path] : [];
  });

export const read = (file) => readFileSync(file, 'utf8');

/** The README and every page of the manual. */
export const pages = ['README.md', ...filesIn('docs', /\.md$/)];
