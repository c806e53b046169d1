import { render } from 'preact';
import type { StartReply } from '../protocol.js';
import { App } from './app.js';
import { ask } from './client.js';
import { ProblemBox } from './problem.js';

ask<StartReply>('start').then(
  (start) => {
    document.title = `${start.folder} · projectsetup`;
    render(<App start={start} />, document.body);
  },
  (problem) => render(<ProblemBox problem={problem} />, document.body),
);
