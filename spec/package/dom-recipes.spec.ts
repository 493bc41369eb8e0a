import { readFileSync } from 'node:fs';
import { build } from 'esbuild';
import { expect, inject, it } from 'vitest';
import { openPage } from '../support/browser';

const MANUAL = ['dialogs', 'delegation', 'async-handlers']
  .map((guide) => readFileSync(`docs/guides/${guide}.md`, 'utf8'))
  .join('');

/** A page with `html`, which runs the manual's function `name` and then `use`. Its requests wait in `requests`. */
async function openRecipe(name, html, use) {
  const code = [...MANUAL.matchAll(/^```ts\n(.*?)^```/gms)].find(([, code]) => code.includes(`function ${name}(`))[1];
  const stdin = { contents: `${code}\n${use}`, loader: 'ts', resolveDir: inject('app') };
  const { outputFiles } = await build({ stdin, bundle: true, write: false, format: 'esm' });
  const { page, logs } = await openPage();
  const requests = [];
  await page.route('**', (route) =>
    route.request().isNavigationRequest()
      ? route.fulfill({ contentType: 'text/html', body: html })
      : requests.push(route),
  );
  await page.goto('http://127.0.0.1/');
  await page.addScriptTag({ type: 'module', content: `${outputFiles[0].text}; document.title = 'ready'` });
  await expect.poll(() => page.title()).toBe('ready');
  return { page, logs, requests };
}

it('a dialog stack closes one dialog for each Escape', async () => {
  const html = '<dialog>a</dialog><dialog>b</dialog><dialog>c</dialog>';
  const { page } = await openRecipe('openDialog', html, "document.querySelectorAll('dialog').forEach(openDialog)");
  for (const open of [['a', 'b'], ['a'], []]) {
    await page.keyboard.press('Escape');
    expect(await page.locator('[open]').allTextContents()).toEqual(open);
  }
});

it('a search box aborts the stale request', async () => {
  const html = '<input id="box"><output id="found"></output>';
  const { page, logs, requests } = await openRecipe('searchAsTyped', html, 'searchAsTyped(box, found)');
  const aborted = page.waitForEvent('requestfailed');
  for (const [index, letter] of ['a', 'b'].entries()) {
    await page.locator('input').press(letter);
    await expect.poll(() => requests.length).toBe(index + 1);
  }
  expect((await aborted).url()).toMatch(/q=a$/);
  await requests[1].fulfill({ body: 'abbey' });
  await expect.poll(() => page.locator('output').textContent()).toBe('abbey');
  expect(logs).toEqual([]);
});

it('an autosave is busy once, and saves the last text even after closing', async () => {
  const use = `import { Property } from 'belfry';
    const saving = new Property(false);
    saving.subscribe((busy) => console.log(busy));
    autosave(editor, saving, fromEvent(editor, 'blur'));`;
  const { page, logs, requests } = await openRecipe('autosave', '<textarea id="editor"></textarea>', use);
  await page.locator('textarea').pressSequentially('abc');
  await page.locator('textarea').blur();
  for (const [index, text] of ['a', 'abc'].entries()) {
    await expect.poll(() => requests[index]?.request().postData()).toBe(text);
    await requests[index].fulfill();
  }
  await expect.poll(() => logs).toEqual(['false', 'true', 'false']);
});

it('dragging follows the pointer beyond the handle, until it is released', async () => {
  const html = '<div id="handle" style="position: fixed; inset: 0; width: 20px; height: 20px"></div>';
  const { page, logs } = await openRecipe(
    'dragsOf',
    html,
    'dragsOf(handle).subscribe(({ x, y }) => console.log(x, y))',
  );
  for (const x of [110, 210]) {
    await page.mouse.move(10, 10);
    await page.mouse.down();
    await page.mouse.move(x, 60);
    await page.mouse.up();
  }
  await expect.poll(() => logs).toEqual(['100 50', '200 50']);
});
