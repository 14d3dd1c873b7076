// The least that any reader of a log must do.
const { createReadStream } = require('node:fs');

async function main() {
  let [rest, lines] = ['', 0];
  for await (const text of createReadStream(process.argv[2], { encoding: 'utf8', highWaterMark: 1 << 18 })) {
    const parts = (rest + text).split('\n');
    rest = parts.pop();
    for (const line of parts) if (JSON.parse(line)) lines++;
  }
  console.log(`${lines} lines`);
}

void main();
