// Usage: npm run bench [-- scenario...]. BENCH_ROUNDS sets the rounds; BENCH_PEERS reuses an install of the other tools.
import { availableParallelism, cpus } from 'node:os';
import { SCENARIOS } from './scenarios.js';

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SCENARIOS);
const unknown = names.find((name) => !SCENARIOS[name]);
if (unknown) throw new Error(`There is no scenario "${unknown}". There are: ${Object.keys(SCENARIOS).join(', ')}.`);

console.log(`${process.platform}, Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
const rows = [];
for (const name of names) rows.push(...(await SCENARIOS[name]()));

console.log('\n| Measure | Medians | Result | Target | |\n|---|---|---|---|---|');
for (const { what, shown, value, target } of rows) {
  const [medians, unit, digits] = shown === 'MB' ? ['', ' MB', 1] : [shown, '', 2];
  const verdict = Number.isNaN(value) ? 'not measured' : value <= target ? 'met' : '**missed**';
  console.log(`| ${what} | ${medians} | ${value.toFixed(digits)}${unit} | ${target}${unit} | ${verdict} |`);
}
