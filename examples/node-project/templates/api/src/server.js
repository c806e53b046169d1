import { createServer } from 'node:http';
import { home } from './routes/home.js';

const routes = {
  '/': home,
};

export const server = createServer((request, response) => {
  const path = request.url.split('?')[0];
  const route = routes[path] ?? home;
  route(path, response);
});
