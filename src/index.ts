export { defineConfig, defineTask, type HookParameters, type Hooks } from './config/define.js';
export type { Action, Config, Question, Routes, Task } from './config/types.js';
