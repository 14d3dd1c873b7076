export const query = (...fields) =>
  `type Query {\n${fields.map((field) => `  ${field.includes(':') ? field : `${field}: Int`}\n`).join('')}}\n`;

export const headings = (changelog) => changelog.match(/^## .*/gm) ?? [];
export const entriesOf = (changelog) => changelog.match(/<!-- graphql-changelog:entry[^]*?:end .*-->/g) ?? [];
export const mentions = (changelog, name) =>
  changelog.split('\n').filter((line) => line.startsWith('- ') && line.includes(`\`${name}\``)).length;
