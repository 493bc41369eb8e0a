// A TypeDoc plugin that arranges the manual, so that its pages need no front matter.
import { readFileSync } from 'node:fs';
import { Application, Converter, DefaultTheme, KindRouter, ReflectionKind } from 'typedoc';

/** The path of each page below docs, without its extension: `guides/events`. */
const paths = new WeakMap();

/** The pages that the README's tables list, in their order. */
const listed = [...readFileSync('README.md', 'utf8').matchAll(/^\| \[.*?\]\(docs\/(.*?)\.md\)/gm)].map(
  ([, path]) => path,
);

const titleOf = (page) => /^# (.*)/.exec(readFileSync(`docs/${paths.get(page)}.md`, 'utf8'))[1].replaceAll('`', '');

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
        .map((page) => ({ text: titleOf(page), path: this.router.getFullUrl(page), kind: page.kind }));

    return [
      ...linksTo('tutorial'),
      { text: 'Guides', children: linksTo('guides/') },
      { text: 'Reference', children: linksTo('reference/') },
      { text: 'API', children: super.buildNavigation(project).filter(({ kind }) => kind === ReflectionKind.Module) },
      ...linksTo('architecture'),
    ];
  }
}

/** TypeDoc leaves a heading's inline code out of its anchor and of "On This Page". It keeps text between code tags. */
function keepCodeInHeadings(markdown) {
  markdown.core.ruler.push('code-in-headings', ({ tokens, Token }) => {
    const token = (type, content) => Object.assign(new Token(type, '', 0), { content });
    const headings = tokens.filter((_, index) => tokens[index - 1]?.type === 'heading_open');
    for (const heading of headings) {
      heading.children = heading.children.flatMap((child) =>
        child.type === 'code_inline'
          ? [token('html_inline', '<code>'), token('text', child.content), token('html_inline', '</code>')]
          : child,
      );
    }
  });
}

export function load(app) {
  app.renderer.defineRouter('manual', ManualRouter);
  app.renderer.defineTheme('manual', ManualTheme);
  app.on(Application.EVENT_BOOTSTRAP_END, () => app.options.setValue('markdownItLoader', keepCodeInHeadings));
  app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
    paths.set(page, page.name);
    // Search results show this name, and must tell a reference page from the guide with the same title.
    page.name = page.name.startsWith('reference/') ? `Reference: ${titleOf(page)}` : titleOf(page);
  });
}
