import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../helpers/root';

const read = (file: string) => readFileSync(join(ROOT, file), 'utf8');
const filesIn = (folder: string, extension: string) =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));
const proseOf = (page: string) => read(page).replace(/^```[^]*?^```/gm, '');
const linksOf = (page: string) => proseOf(page).match(/(?<=\]\()(?!https?:)[^)]+/g) ?? [];

/** As GitHub makes them. */
const anchorsOf = (page: string) =>
  (proseOf(page).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const PAGES = filesIn('docs', '.md');

test.each(['README.md', ...PAGES])('each link and anchor in %s resolves', (page) => {
  const dead = linksOf(page).filter((link) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(dead).toEqual([]);
});

test('the README leads to each page', () => {
  expect(linksOf('README.md')).toEqual(expect.arrayContaining(PAGES));
});

test('each message that troubleshooting.md quotes is in the source', () => {
  const code = filesIn('src', '.ts')
    .flatMap((file) => read(file).replaceAll('\\`', '`').split('\n'))
    .filter((line) => !/^\s*(\/\/|\/?\*)/.test(line));
  const items = read('docs/troubleshooting.md').match(/^- .*/gm);
  const unknown = items.filter((item) => {
    const parts = /^- "(.+?)": /.exec(item)[1].split(' … ');
    return !code.some((line) => parts.every((part) => line.includes(part)));
  });
  expect(unknown).toEqual([]);
});
