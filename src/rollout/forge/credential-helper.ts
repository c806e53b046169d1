// git starts this as a credential helper. It passes git's question on to the rollout, which alone has the token.
import { connect } from 'node:net';

let question = '';
process.stdin.on('data', (chunk) => {
  question += chunk;
});
process.stdin.on('end', () => {
  const connection = connect(process.argv[2] ?? '').on('error', () => {});
  connection.write(`${question}\n\n`);
  connection.pipe(process.stdout);
});
