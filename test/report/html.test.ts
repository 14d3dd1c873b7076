import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { executablePath, launch } from '../helpers/browser';
import { createProject } from '../helpers/project';
import { query } from '../helpers/text';

const HOSTILE = '</pre></script><script>window.acted = 1</script><img src=x onerror="window.acted = 1">';
const BEFORE = `${query('a: E', 'gone(id: ID!): Int')} enum E { X }`;
const AFTER = `${query('a: E', `${JSON.stringify(HOSTILE)} fresh: ${'Long'.repeat(30)}`)} enum E { X Y } type ${'Long'.repeat(30)} { inner: Int }`;

// `.ci/run` installs a browser, so CI never skips these.
describe.skipIf(!executablePath && !process.env.CI)('the HTML report', () => {
  let browser;
  beforeAll(async () => void (browser = await launch()));
  afterAll(() => browser?.close());

  async function open(options = {}, fragment = '') {
    const project = createProject({ 'a.graphql': BEFORE, 'b.graphql': AFTER });
    project.write({
      'report.html': (await project.cli(['diff', 'a.graphql', 'b.graphql', '--format', 'html'])).stdout,
    });
    const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
    onTestFinished(() => context.close());
    const page = await context.newPage();
    const events = [];
    page.on('request', (request) => events.push(request.url().split(':')[0]));
    page.on('pageerror', (error) => events.push(error.message));
    await page.goto(pathToFileURL(project.path('report.html')) + fragment);
    const shown = () => page.locator('article:visible').evaluateAll((rows) => rows.map(({ id }) => id.split(':')[0]));
    return { page, events, shown };
  }

  test("loads nothing, and shows a schema's text as text", async () => {
    const { page, events } = await open();
    await page.getByText('Query.fresh').first().click();
    await page.getByText('<script>window.acted = 1</script>').waitFor();
    expect([events, await page.evaluate('window.acted')]).toEqual([['file'], undefined]);
  });

  test('filters, searches and copies by keyboard alone', async () => {
    const { page, shown } = await open();
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    expect(await shown()).toEqual(['field-removed', 'enum-value-added', 'type-added', 'field-added']);
    await press('/');
    await page.keyboard.type('QUERY. was');
    expect(await shown()).toEqual(['field-removed', 'field-added']);
    await press('Tab', 'Tab', 'Tab', 'Space');
    expect([await shown(), await page.locator('output').textContent()]).toEqual([['field-removed'], '1 of 4 shown.']);
    await press('Tab', 'Tab', 'Enter');
    await page.getByText('Copied').waitFor();
    expect(await page.evaluate('navigator.clipboard.readText()')).toBe('{ gone(id: "1") }');
  });

  test('opens at a linked change, even one that is listed under its cause', async () => {
    const { page } = await open();
    const link = await page.locator('li a[href*="inner"]').getAttribute('href');
    expect(await page.locator('li', { hasText: '.inner' }).isVisible()).toBe(false);
    const linked = await open({}, link);
    expect(await linked.page.locator('li:target').isVisible()).toBe(true);
  });

  test('sets before and after side by side, and fits a phone', async () => {
    const tops = (page) =>
      page
        .locator('.sides')
        .first()
        .locator('> *')
        .evaluateAll((sides) => new Set(sides.map(({ offsetTop }) => offsetTop)).size);
    const [wide, narrow] = [(await open()).page, (await open({ viewport: { width: 360, height: 700 } })).page];
    await narrow.locator('details').evaluateAll((all) => all.forEach((details) => (details.open = true)));
    expect([
      await tops(wide),
      await tops(narrow),
      await narrow.evaluate('document.documentElement.scrollWidth'),
    ]).toEqual([1, 2, 360]);
  });

  test('follows light and dark', async () => {
    const background = async (colorScheme) =>
      (await open({ colorScheme })).page.evaluate('getComputedStyle(document.body).backgroundColor');
    expect([await background('light'), await background('dark')]).toEqual(['rgb(255, 255, 255)', 'rgb(17, 20, 24)']);
  });
});
