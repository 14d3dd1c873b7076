// Inputs whose cost could grow with the square or worse. Each gives its files for a size, and the size to start from.

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('\n');
const pair = (make) => ({ before: make(true), after: make(false) });

const removedCall = (type, types) =>
  pair(
    (isOld) =>
      `type Query { keep: Int ${isOld ? `gone(input: ${type}!): Int` : ''} other(input: ${type}): Int }\n${types}`,
  );
const pages = (size, selection) => times(size, (index) => `query Page${index} { ${selection(index)} }`);

export const SHAPES = {
  '`@oneOf` inputs in a ring': [
    // The number of references is the size.
    200,
    (size) => {
      const count = Math.round(Math.sqrt(size));
      const links = times(count, (index) => `by${index}: Filter${index}`);
      const types = times(
        count,
        (index) => `input Filter${index} @oneOf { ${links} ${index === 0 ? 'text: Text' : ''} }`,
      );
      return removedCall('Filter0', `${types} input Text { equals: String }`);
    },
  ],
  'Inputs that each require the next twice': [
    300,
    (size) =>
      removedCall(
        'Box0',
        `${times(size, (index) => `input Box${index} { left: Box${index + 1}! right: Box${index + 1}! }`)} input Box${size} { size: Int }`,
      ),
  ],
  'Fragments that each spread the next twice': [
    40,
    (size) => ({
      ...pair(
        (isOld) =>
          `scalar JSON type Query { twig(where: JSON): Twig } type Twig { twig: Twig bud: Int ${isOld ? 'leaf: Int' : ''} }`,
      ),
      operations: `query Tree { twig(where: { a: 1 }) { ...Part0 } } fragment Part${size} on Twig { leaf }
        ${times(size, (index) => `fragment Part${index} on Twig { twig { ...Part${index + 1} } ...Part${index + 1} }`)}`,
    }),
  ],
  '`T` to `T!` on many types': [
    700,
    (size) =>
      pair((isOld) =>
        times(
          size,
          (index) =>
            `extend type Query { jar${index}: Jar${index} } type Jar${index} { label: String${isOld || index % 2 ? '' : '!'} }`,
        ),
      ),
  ],
  '`T` to `T!` behind one interface': [
    500,
    (size) =>
      pair(
        (isOld) => `type Query { node: Node } interface Node { id: ID }
          ${times(size, (index) => `type Jar${index} implements Node { id: ID lid: Lid${index} } type Lid${index} { label: String${isOld || index % 2 ? '' : '!'} }`)}`,
      ),
  ],
  'Operations times new implementers': [
    300,
    (size) => ({
      ...pair(
        (isOld) =>
          `type Query { item: Item } interface Item { id: ID! } ${times(isOld ? 1 : size, (index) => `type Kind${index} implements Item { id: ID! }`)}`,
      ),
      operations: pages(size, (index) => `item { a${index}: id }`),
    }),
  ],
  'Operations times removed enum values': [
    300,
    (size) => ({
      ...pair(
        (isOld) =>
          `type Query { state(is: State): State } enum State { KEPT ${isOld ? times(size, (index) => `V${index}`) : ''} }`,
      ),
      operations: pages(size, (index) => `state(is: V${index})`),
    }),
  ],
  'Operations times the changes in one fragment': [
    300,
    (size) => ({
      ...pair(
        (isOld) =>
          `type Query { item: Item } type Item { ${times(size, (index) => `f${index}: Int${isOld ? '!' : ''}`)} }`,
      ),
      operations: `${pages(size, (index) => `a${index}: item { ...All }`)} fragment All on Item { ${times(size, (index) => `f${index}`)} }`,
    }),
  ],
  'A chain of types that each lose a field': [
    500,
    (size) =>
      pair(
        (isOld) =>
          `type Query { next: Link0 } ${times(size, (index) => `type Link${index} { next: Link${(index + 1) % size} ${isOld ? `gone${index}: Int` : ''} }`)}`,
      ),
  ],
  'A chain of inputs that each lose a field': [
    500,
    (size) =>
      pair(
        (isOld) =>
          `type Query { find(by: Link0): Int } ${times(size, (index) => `input Link${index} { next: Link${(index + 1) % size} ${isOld ? `gone${index}: Int` : ''} }`)}`,
      ),
  ],
  'A chain of removed types': [
    500,
    (size) =>
      pair(
        (isOld) =>
          `type Query { keep: Int ${isOld ? `next: Link0 } ${times(size, (index) => `type Link${index} { next: Link${(index + 1) % size} }`)}` : '}'}`,
      ),
  ],
  'Many fields replaced in one type': [
    500,
    (size) =>
      pair(
        (isOld) =>
          `type Query { ${times(size, (index) => `"Field ${index} of many" ${isOld ? 'old' : 'new'}Field${index}(first: Int): Int`)} }`,
      ),
  ],
  'Many types renamed': [
    500,
    (size) =>
      pair((isOld) =>
        times(
          size,
          (index) =>
            `extend type Query { get${index}(by: In${index}${isOld ? '' : 'V2'}): Out${index}${isOld ? '' : 'V2'} } type Out${index}${isOld ? '' : 'V2'} { id: ID } input In${index}${isOld ? '' : 'V2'} { id: ID }`,
        ),
      ),
  ],
  'A field removed from many implementers': [
    500,
    (size) =>
      pair(
        (isOld) =>
          `type Query { node: Node } interface Node { id: ID ${isOld ? 'gone: Int' : ''} } ${times(size, (index) => `interface Is${index} { id: ID ${isOld ? 'gone: Int' : ''} } type Kind${index} implements Node & Is${index} { id: ID ${isOld ? 'gone: Int' : ''} }`)}`,
      ),
  ],
  'A union that loses its members': [
    500,
    (size) =>
      pair(
        (isOld) =>
          `type Query { any: Any } union Any = Kind0 ${times(isOld ? size : 1, (index) => (index ? `| Kind${index}` : ''))} ${times(size, (index) => `type Kind${index} { id: ID }`)}`,
      ),
  ],
  'One type in many unions': [
    1000,
    (size) =>
      pair(
        (isOld) =>
          `type Query { ${times(size, (index) => `any${index}: Any${index}`)} } type Shared { id: ID${isOld ? '' : '!'} } ${times(size, (index) => `union Any${index} = Shared | Kind${index} type Kind${index} { id: ID }`)}`,
      ),
  ],
  'One type that leaves many interfaces': [
    1000,
    (size) =>
      pair(
        (isOld) =>
          `type Query { ${times(size / 2, (index) => `is${index}: Is${index}`)} shared: Shared } type Shared ${isOld ? `implements ${times(size, (index) => `& Is${index}`)}` : ''} { id: ID } ${times(size, (index) => `interface Is${index} { id: ID }`)}`,
      ),
  ],
  'Many unions of one type become interfaces': [
    500,
    (size) =>
      pair(
        (isOld) =>
          `type Query { ${times(size, (index) => `any${index}: Any${index} one${index}: ${isOld ? `Any${index}` : 'Shared'}`)} } type Shared ${isOld ? '' : `implements ${times(size, (index) => `& Any${index}`)}`} { id: ID } ${times(size, (index) => (isOld ? `union Any${index} = Shared` : `interface Any${index} { id: ID }`))}`,
      ),
  ],
  'Many keys and directives replaced on one type': [
    1000,
    (size) =>
      pair(
        (isOld) =>
          `type Query { item: Item } type Item ${times(size, (index) => `@key(fields: "${isOld ? 'old' : 'new'}${index}") @mark${index}(old: ${isOld})`)} { ${times(size, (index) => `old${index}: ID new${index}: ID`)} }`,
      ),
  ],
  'Long descriptions of `#`, `.` and the like': [
    5000,
    (size) =>
      pair((isOld) => {
        const fields = [
          '#',
          '.',
          '. ',
          ' ',
          '`',
          'a',
          '1',
          'A.',
          '(',
          '[',
          '*',
          '<',
          '&',
          ':',
          '@',
          '-',
          '\\n',
          'removed ',
          'Reason: ',
          '1.',
        ].flatMap((piece, index) => {
          const text = `"Text ${piece.repeat(size)}x ${isOld ? 'old' : 'new'}"`;
          return [
            `${text} edited${index}: Int`,
            isOld ? '' : `${text} added${index}: Int`,
            `ended${index}: Int ${isOld ? '' : `@deprecated(reason: ${text})`}`,
            isOld ? `gone${index}: ID @deprecated(reason: ${text})` : '',
          ];
        });
        return `type Query { ${fields.join('\n')} }`;
      }),
  ],
};
