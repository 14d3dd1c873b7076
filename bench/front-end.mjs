import graphql from 'graphql';

const { buildSchema, getNamedType, isLeafType, isObjectType, isRequiredArgument } = graphql;
const FILE_LENGTH = 7000;

const component = (name) => `
/** Lists the rows of ${name}, and lets the reader filter them. */
export function ${name}({ rows, title, onSelect }: { rows: Row[]; title: string; onSelect(id: string): void }) {
  const [filter, setFilter] = useState<string>('');
  const shown = useMemo(() => rows.filter((row) => row.label.includes(filter.trim())), [rows, filter]);
  // An empty list keeps its heading, so that the page doesn't jump while the reader types.
  return (
    <section className={\`panel panel-\${shown.length > 0 ? 'full' : 'empty'}\`}>
      <h2>{title}</h2>
      <input value={filter} placeholder="Type to filter the list" onChange={(event) => setFilter(event.target.value)} />
      {shown.map((row) => (
        <button key={row.id} type="button" onClick={() => onSelect(row.id)}>
          {row.label}
        </button>
      ))}
    </section>
  );
}
`;

function selection(type, depth, indent) {
  if (isLeafType(type)) return '';
  const fields = Object.values(isObjectType(type) ? type.getFields() : {}).filter(
    ({ args, deprecationReason }) => !args.some(isRequiredArgument) && !deprecationReason,
  );
  const leaves = fields.filter((field) => isLeafType(getNamedType(field.type)));
  const inner = depth === 0 ? [] : fields.filter((field) => !leaves.includes(field)).slice(0, 2);
  const lines = [...leaves.slice(0, 6), ...inner].map(
    ({ name, type }) => name + selection(getNamedType(type), depth - 1, `${indent}  `),
  );
  return ` {${['__typename', ...lines].map((line) => `\n${indent}  ${line}`).join('')}\n${indent}}`;
}

/** React components of 7 kB. All name `graphql` in an import and have template strings, and a sixth have an operation. */
export function frontEndFiles(sdl, count) {
  const query = buildSchema(sdl, { assumeValid: true }).getQueryType();
  const roots = Object.values(query.getFields()).filter(({ deprecationReason }) => !deprecationReason);
  function operation(index) {
    const { name, args, type } = roots[(index / 6) % roots.length];
    const required = args.filter(isRequiredArgument);
    const listed = (print) => (required.length === 0 ? '' : `(${required.map(print).join(', ')})`);
    const field = `${name}${listed((arg) => `${arg.name}: $${arg.name}`)}${selection(getNamedType(type), 1, '    ')}`;
    const body = `query Page${index}${listed((arg) => `$${arg.name}: ${arg.type}`)} {\n    page${index}: ${field}\n  }`;
    return `import { gql } from '@apollo/client';\n\nexport const QUERY = gql\`\n  ${body}\n\`;\n`;
  }
  function file(index) {
    let code = `import { useMemo, useState } from 'react';\nimport type { Row } from '../__generated__/Page${index}.graphql';\n`;
    if (index % 6 === 0) code += operation(index);
    for (let part = 0; code.length < FILE_LENGTH - 400; part++) code += component(`Page${index}Part${part}`);
    return [`src/feature${index % 100}/Page${index}.tsx`, code];
  }
  return Object.fromEntries(Array.from({ length: count }, (_, index) => file(index)));
}
