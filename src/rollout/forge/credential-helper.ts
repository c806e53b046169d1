// git starts this as a credential helper. It passes git's question on to the rollout, which alone has the token.
import { connect } from 'node:net';

const [socket = '', action] = process.argv.slice(2);
if (action === 'get') {
  let question = '';
  process.stdin.on('data', (chunk) => {
    question += chunk;
  });
  process.stdin.on('end', () => {
    const connection = connect(socket).on('error', () => {});
    connection.write(`${question}\n\n`);
    connection.pipe(process.stdout);
  });
}
