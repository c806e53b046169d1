import { readFileSync } from 'node:fs';

const pages = {
  '/': ['index.html', 'text/html; charset=utf-8'],
  '/style.css': ['style.css', 'text/css'],
};

export function home(path, response) {
  if (!pages[path]) {
    response.writeHead(404).end('Not found');
    return;
  }
  const [file, type] = pages[path];
  response.writeHead(200, { 'content-type': type });
  response.end(readFileSync(new URL(`../../public/${file}`, import.meta.url)));
}
