/** A pull request, or a merge request. */
export interface Request {
  number: number;
  url: string;
  state: 'open' | 'closed' | 'merged';
  draft: boolean;
  /** Without what only marks a draft. */
  title: string;
  body: string;
  /** The commit that its branch is at, or was at when it ended. */
  head: string;
  /** The branch that it goes into. */
  base: string;
  /** GitHub's id for it in GraphQL. */
  id?: string;
}

export type RequestText = Pick<Request, 'title' | 'body' | 'draft'>;

/** `repository` is always a path, such as `acme/shop`. */
export interface Forge {
  readonly longestBody: number;
  /** The paths of an owner's repositories, without the archived ones. */
  list(owner: string): Promise<string[]>;
  /** Those from that branch of the repository itself, newest first. */
  requestsFrom(repository: string, branch: string): Promise<Request[]>;
  /** Undefined if the branch has one already. */
  open(repository: string, branch: string, base: string, text: RequestText): Promise<Request | undefined>;
  /** Where drafts cannot be had, it stays as it is. */
  setDraft(repository: string, request: Request, draft: boolean): Promise<Request>;
  /** Its draft state stays. */
  edit(repository: string, request: Request, text: RequestText, close?: boolean): Promise<Request>;
}
