import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { filesIn, pages, read } from '../support/files';

const proseOf = (page) => read(page).replace(/^ *```.*?^ *```/gms, '');

/** The anchors that GitHub gives a page's headings. `npm run docs` checks the site's own. */
function anchorsOf(page) {
  const slugs = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, index) => {
    const repeats = slugs.slice(0, index).filter((earlier) => earlier === slug).length;
    return repeats ? `${slug}-${repeats}` : slug;
  });
}

/** The targets of a page's links and images, apart from those on other sites. */
function linksOf(page) {
  const matches = proseOf(page)
    .replace(/`[^`]*`/g, 'code')
    .matchAll(/\]\(([^\s)]+)|^\[.+\]: (\S+)|\b(?:src|href)="(.*?)"/gm);
  return [...matches].map((match) => match.slice(1).find(Boolean)).filter((target) => !/^[a-z]+:/.test(target));
}

function isBroken(page, target) {
  const [path, anchor] = target.split('#');
  const file = path ? join(dirname(page), path) : page;
  return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
}

it.each(pages)('%s has no broken link or anchor', (page) => {
  expect(linksOf(page).filter((target) => isBroken(page, target))).toEqual([]);
});

it('the README links to every guide and reference page', () => {
  const links = linksOf('README.md');
  expect(pages.filter((page) => /^docs\/(guides|reference)\//.test(page) && !links.includes(page))).toEqual([]);
});

it('every path below docs that a page or a comment names exists', () => {
  const missing = [...pages, ...filesIn('src', /\.ts$/)].flatMap((file) =>
    [...read(file).matchAll(/(?<![\w/])docs\/[\w./-]*\w/g)]
      .filter(([path]) => !existsSync(path))
      .map(([path]) => `${file}: ${path}`),
  );
  expect(missing).toEqual([]);
});
