const STYLE = `
:host { all: initial; display: block; height: 100%; max-height: 100vh; color-scheme: light dark; }
:host([data-floating]) { position: fixed; z-index: 2147483647; right: 12px; bottom: 12px; width: min(460px, 100vw - 24px); height: auto; }
:host([data-floating]) .panel:not(.folded) { height: min(560px, 100vh - 24px); }
* { box-sizing: border-box; }
.panel {
  --back: #fff; --band: #f4f5f7; --line: #dcdfe5; --text: #1c2230; --dim: #5d6678; --accent: #2456c8; --warn: #8a4300; --warn-back: #ffedd0; --bad: #c0202c;
  display: flex; flex-direction: column; height: 100%; max-height: inherit; overflow: hidden auto; border: 1px solid var(--line); border-radius: 10px;
  background: var(--back); color: var(--text); font: 12px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums;
}
@media (prefers-color-scheme: dark) {
  .panel { --back: #171b23; --band: #202632; --line: #333b4b; --text: #e4e8f0; --dim: #9aa4b8; --accent: #8fb2ff; --warn: #ffc477; --warn-back: #43300f; --bad: #ff8f97; }
}
.folded { height: auto; }
.folded > :not(:first-child) { display: none; }
.panel > * { flex: none; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
header { display: flex; align-items: center; gap: 0 8px; padding: 7px 12px; background: var(--band); }
h2 { margin: 0; font-size: 13px; }
.totals { flex: 1; color: var(--dim); }
button, input { font: inherit; color: inherit; background: var(--back); border: 1px solid var(--line); border-radius: 6px; padding: 3px 10px; }
button { flex: none; cursor: pointer; }
button:hover { border-color: var(--accent); }
input { margin: 8px 12px; padding: 5px 10px; }
.panel > .events { flex: 3 1 0; min-height: 140px; overflow: auto; }
details { border-top: 1px solid var(--line); }
summary { display: flex; align-items: center; gap: 8px; padding: 5px 12px; cursor: pointer; }
summary::before { content: ''; flex: none; border: 4px solid transparent; border-left: 6px solid var(--dim); border-right: 0; }
[open] > summary::before { rotate: 90deg; }
.name, .value, td:first-child { font-family: ui-monospace, Menlo, Consolas, monospace; overflow-wrap: anywhere; }
.name { color: var(--accent); font-weight: 600; }
.count { margin-left: auto; padding: 0 8px; border-radius: 9px; background: var(--band); font-weight: 600; }
.badge { padding: 0 8px; border-radius: 9px; font-weight: 600; }
.badge, .growing, .outlived { background: var(--warn-back); color: var(--warn); }
table { width: 100%; margin-bottom: 5px; border-collapse: collapse; }
th { width: 54px; color: var(--dim); font-size: 10px; font-weight: 400; }
th, td { padding: 0 12px 0 0; text-align: right; vertical-align: top; white-space: nowrap; }
tr > :first-child { width: auto; padding: 0 8px 0 26px; text-align: left; white-space: normal; }
.times { font-weight: 700; }
.errors { color: var(--bad); font-weight: 700; }
.panel > ol { flex: 2 1 0; min-height: 100px; margin: 0; padding: 4px 0; overflow: auto; list-style: none; }
li { display: flex; gap: 8px; padding: 0 12px; }
li .name { flex: none; max-width: 55%; font-weight: 400; }
.caused::before { content: ''; display: inline-block; width: 7px; height: 7px; margin: 0 5px 3px 0; border: solid var(--dim); border-width: 0 0 1px 1px; }
.value { flex: 1; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
ol:focus-visible .value { white-space: normal; }
.id, .cause { flex: none; min-width: 4ch; color: var(--dim); }
.note { margin: 0; padding: 12px; color: var(--dim); }
.note:empty { display: none; }
@media (max-width: 440px) {
  header:first-child { flex-wrap: wrap; }
  header:first-child h2 { flex: 1; }
  header:first-child .totals { order: 1; flex: 100%; }
  tr { display: flex; flex-wrap: wrap; justify-content: end; }
  th, td { min-width: 54px; }
  td:first-child { flex: 100%; }
  th:first-child { flex: 1; }
  summary { flex-wrap: wrap; gap: 2px 8px; }
  summary .name { max-width: calc(100% - 14px); }
  .cause { display: none; }
}
`;

export function addStyle(shadow: ShadowRoot): void {
  if (shadow.adoptedStyleSheets as CSSStyleSheet[] | undefined) {
    // Unlike a style element, a constructed sheet passes a strict Content-Security-Policy.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    shadow.adoptedStyleSheets = [sheet];
  } else {
    // jsdom, and Safari before 16.4, have no constructed style sheets.
    shadow.append(Object.assign(document.createElement('style'), { textContent: STYLE }));
  }
}
