// A TypeDoc plugin that arranges the manual, so that its pages need no front matter.
import { readFileSync } from 'node:fs';
import { Converter, DefaultTheme, KindRouter, ReflectionKind } from 'typedoc';

/** The path of each page below docs, without its extension: `guides/events`. */
const paths = new WeakMap();

/** The pages that the README's tables list, in their order. */
const listed = [...readFileSync('README.md', 'utf8').matchAll(/^\| \[.*?\]\(docs\/(.*?)\.md\)/gm)].map(
  ([, path]) => path,
);

function position(page) {
  const index = listed.indexOf(paths.get(page));
  return index < 0 ? listed.length : index;
}

/** A guide and a reference page may have the same title, so a page's URL comes from its path. */
class ManualRouter extends KindRouter {
  getIdealBaseName(reflection) {
    return paths.get(reflection) ?? super.getIdealBaseName(reflection);
  }
}

class ManualTheme extends DefaultTheme {
  buildNavigation(project) {
    const pages = project.documents.toSorted((a, b) => position(a) - position(b));
    const linksTo = (prefix) =>
      pages
        .filter((page) => paths.get(page).startsWith(prefix))
        .map((page) => ({ text: page.name, path: this.router.getFullUrl(page), kind: page.kind }));

    return [
      ...linksTo('tutorial'),
      { text: 'Guides', children: linksTo('guides/') },
      { text: 'Reference', children: linksTo('reference/') },
      { text: 'API', children: super.buildNavigation(project).filter(({ kind }) => kind === ReflectionKind.Module) },
      ...linksTo('architecture'),
    ];
  }
}

export function load(app) {
  app.renderer.defineRouter('manual', ManualRouter);
  app.renderer.defineTheme('manual', ManualTheme);
  app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
    paths.set(page, page.name);
    page.name = /^# (.*)/.exec(readFileSync(`docs/${page.name}.md`, 'utf8'))?.[1].replaceAll('`', '') ?? page.name;
  });
}
