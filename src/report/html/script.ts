/** The page reads well without this. It adds the filters, the search and the copy buttons. */
export const SCRIPT = `
const form = document.querySelector('form');
const sections = [...document.querySelectorAll('main section')].map((section) => ({ section, rows: [...section.querySelectorAll('article')] }));
const texts = new Map();
const textOf = (row) => texts.get(row) ?? texts.set(row, (row.id + ' ' + row.textContent).toLowerCase()).get(row);

function filter() {
  const words = form.search.value.toLowerCase().split(/\\s+/).filter(Boolean);
  let shown = 0;
  let total = 0;
  for (const { section, rows } of sections) {
    const isWanted = form[section.className].checked;
    const before = shown;
    for (const row of isWanted ? rows : []) {
      const isHidden = !words.every((word) => textOf(row).includes(word));
      if (row.hidden !== isHidden) row.hidden = isHidden;
      if (!isHidden) shown++;
    }
    section.hidden = shown === before;
    total += rows.length;
  }
  form.status.value = shown === total ? '' : shown === 0 ? 'Nothing matches.' : shown + ' of ' + total + ' shown.';
}

function reveal() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const row = target?.closest('article');
  if (!row) return;
  if (row.closest('[hidden]')) {
    form.reset();
    filter();
  }
  row.querySelector('details').open = true;
  target.scrollIntoView();
}

async function copy(button) {
  const source = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(source.textContent);
    button.textContent = 'Copied';
  } catch {
    getSelection().selectAllChildren(source);
    button.textContent = document.execCommand('copy') ? 'Copied' : 'Selected';
  }
  setTimeout(() => (button.textContent = 'Copy'), 2000);
}

form.hidden = false;
form.addEventListener('input', filter);
form.addEventListener('submit', (event) => event.preventDefault());
addEventListener('hashchange', reveal);
addEventListener('click', ({ target }) => target.matches('button') && copy(target));
addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target === form.search) return;
  event.preventDefault();
  form.search.focus();
});
reveal();
`;
