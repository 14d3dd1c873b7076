export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f5f6f8; --text: #1b1f24; --quiet: #555e69; --rule: #d5d9df; --link: #0b57c2;
  --breaking: #b3202c; --dangerous: #855a00; --safe: #14702f; --lost: #fde8e9; --gained: #e2f6e6;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #111418; --panel: #1b2027; --text: #e7eaee; --quiet: #a2abb6; --rule: #363d47; --link: #7db4ff;
    --breaking: #ff8f94; --dangerous: #e8bb55; --safe: #6fd48a; --lost: #46242a; --gained: #1c3a26;
  }
}
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { max-width: 68rem; margin: 0 auto; padding: 1.5rem 1rem 4rem; background: var(--page); color: var(--text); font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.6rem; }
h2 { margin: 2rem 0 0.5rem; font-size: 1.2rem; }
h3 { margin: 0 0 0.25rem; color: var(--quiet); font-size: 0.8rem; font-weight: 600; }
p { margin: 0.25rem 0; }
a { color: var(--link); }
code, pre { font: 0.875rem/1.5 ui-monospace, Menlo, Consolas, monospace; }
pre { flex: 1; margin: 0; padding: 0.5rem 0; border-radius: 6px; background: var(--panel); white-space: pre-wrap; }
pre > * { display: block; padding: 0 0.75rem; text-decoration: none; }
del { background: var(--lost); }
ins { background: var(--gained); }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px; }
.quiet { color: var(--quiet); font-size: 0.875rem; }
.breaking { --level: var(--breaking); }
.dangerous { --level: var(--dangerous); }
.safe { --level: var(--safe); }
h2, label, .verdict { color: var(--level); }
.verdict { font-weight: 600; }
form { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; gap: 0.5rem 1rem; align-items: center; padding: 0.75rem 0; border-bottom: 1px solid var(--rule); background: var(--page); }
label { padding: 0.25rem 0; font-weight: 600; white-space: nowrap; cursor: pointer; }
input[type='search'], button { padding: 0.4rem 0.75rem; border: 1px solid var(--rule); border-radius: 6px; background: var(--panel); color: inherit; font: inherit; }
input[type='search'] { flex: 1 1 14rem; min-width: 0; }
input[type='checkbox'] { accent-color: var(--level); }
button { flex: none; font-size: 0.875rem; cursor: pointer; }
article { display: flex; gap: 0.5rem; padding: 0.4rem 0.5rem 0.4rem 0.75rem; border-bottom: 1px solid var(--rule); border-left: 3px solid var(--level); }
article.safe { content-visibility: auto; contain-intrinsic-size: auto 2.4rem; }
article, li { scroll-margin-top: 8rem; }
:target { box-shadow: inset 0 0 0 2px var(--link); }
article > a { flex: none; align-self: start; min-width: 1.5rem; text-align: center; text-decoration: none; }
details { flex: 1; min-width: 0; }
summary { cursor: pointer; }
details > :not(summary) { margin: 0.6rem 0; }
.witness { display: flex; gap: 0.5rem; align-items: start; }
.sides { display: grid; grid-template-columns: 1fr 1fr; gap: 0.75rem; }
.sides > * { display: flex; flex-direction: column; min-width: 0; }
@media (max-width: 40rem) { .sides { grid-template-columns: 1fr; } form { position: static; } }
`;
