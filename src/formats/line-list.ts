import { layOut, type MemberExtent } from './layout.js';
import type { Syntax } from './table.js';

/** Ignore files and requirements: a list with an item on each line. A backslash continues one. */
export const LINE_LIST_SYNTAX: Syntax = {
  parse(text) {
    const parts = [...text.matchAll(/(?<=^[ \t]*)[^\s#](?:.* \\\n)*(?:.*?\S)??(?=[ \t]*$|[ \t]+#)/gm)].map(
      ({ 0: data, index: start }): MemberExtent => {
        return {
          keys: [],
          head: [start, start],
          value: { kind: 'scalar', start, end: start + data.length, data, meaning: data, isRigid: true },
        };
      },
    );
    return layOut(text, { kind: 'list', isFlow: false, start: 0, end: text.length, parts });
  },
};
