// A TypeDoc plugin that arranges the manual, so that its pages need no front matter.
import { readFileSync } from 'node:fs';
import { Application, Converter, DefaultTheme, KindRouter, ReflectionKind } from 'typedoc';

/** The path of each page below docs, without its extension: `guides/events`. */
const paths = new WeakMap();

/** The rows of the README's table: a task, and the paths of its pages. */
const tasks = [...readFileSync('README.md', 'utf8').matchAll(/^\| (.*?) \|(.*\(docs\/.*)/gm)].map(
  ([, task, links]) => ({
    task,
    listed: [...links.matchAll(/\(docs\/(.*?)\.md\)/g)].map(([, path]) => path),
  }),
);

const titleOf = (page) => /^# (.*)/.exec(readFileSync(`docs/${paths.get(page)}.md`, 'utf8'))[1].replaceAll('`', '');

/** A guide and a reference page may have the same title, so a page's URL comes from its path. */
class ManualRouter extends KindRouter {
  getIdealBaseName(reflection) {
    return paths.get(reflection) ?? super.getIdealBaseName(reflection);
  }
}

class ManualTheme extends DefaultTheme {
  buildNavigation(project) {
    const linkTo = (path) => {
      const page = project.documents.find((page) => paths.get(page) === path);
      return { text: titleOf(page), path: this.router.getFullUrl(page), kind: page.kind };
    };
    const linksTo = (listed, folder) => listed.filter((path) => path.startsWith(folder)).map(linkTo);

    return [
      linkTo('tutorial'),
      ...tasks.map(({ task, listed }) => ({ text: task, children: linksTo(listed, 'guides/') })),
      { text: 'Reference', children: tasks.flatMap(({ listed }) => linksTo(listed, 'reference/')) },
      { text: 'API', children: super.buildNavigation(project).filter(({ kind }) => kind === ReflectionKind.Module) },
      linkTo('architecture'),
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
