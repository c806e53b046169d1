#!/usr/bin/env node
import { run } from '../src/index.js';

console.log(run(process.argv.slice(2)));
