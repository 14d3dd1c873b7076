const { readFileSync } = require('node:fs');
const { buildSchema, findBreakingChanges } = require('graphql');

const [before, after] = process.argv
  .slice(2)
  .map((file) => buildSchema(readFileSync(file, 'utf8'), { assumeValid: true }));
console.log(`${findBreakingChanges(before, after).length} breaking`);
