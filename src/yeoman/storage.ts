import { getDotted, type PlainObject, setDotted } from '../base/objects.js';

/** A JSON file that a Storage lives in. */
export interface StorageFile {
  read(): PlainObject;
  write(data: PlainObject): void;
}

const toDotted = (path: string): string => path.replace(/\[(\w+)\]/g, '.$1');

/** `generator.config`, and what `createStorage` gives: values under one key of a JSON file. */
export class Storage {
  readonly existed: boolean;

  constructor(
    private readonly file: StorageFile,
    private readonly keys: string[],
  ) {
    this.existed = Object.keys(this.getAll()).length > 0;
  }

  getAll(): PlainObject {
    return this.keys.reduce((parent, key) => (parent[key] ?? {}) as PlainObject, this.file.read());
  }

  get(key: string): unknown {
    return this.getAll()[key];
  }

  getPath(path: string): unknown {
    return getDotted(this.getAll(), toDotted(path));
  }

  set(key: string | PlainObject, value?: unknown): unknown {
    const values = this.change((all) => Object.assign(all, typeof key === 'object' ? key : { [key]: value }));
    return typeof key === 'object' ? values : value;
  }

  setPath(path: string, value: unknown): unknown {
    this.change((all) => setDotted(all, toDotted(path), value));
    return value;
  }

  delete(key: string): void {
    this.change((all) => delete all[key]);
  }

  defaults(defaults: PlainObject): PlainObject {
    return this.change((all) => Object.assign(all, { ...defaults, ...all }));
  }

  save(): void {
    this.change(() => {});
  }

  createStorage(path: string): Storage {
    return new Storage(this.file, [...this.keys, ...path.split('.')]);
  }

  createProxy(): PlainObject {
    return new Proxy<PlainObject>(
      {},
      {
        get: (_, key: string) => this.get(key),
        set: (_, key: string, value) => this.set(key, value) === value,
        has: (_, key: string) => this.get(key) !== undefined,
        ownKeys: () => Object.keys(this.getAll()),
        getOwnPropertyDescriptor: (_, key: string) => ({
          value: this.get(key),
          enumerable: true,
          configurable: true,
          writable: true,
        }),
      },
    );
  }

  private change(edit: (values: PlainObject) => unknown): PlainObject {
    const whole = this.file.read();
    const values = this.keys.reduce((parent, key) => {
      parent[key] ??= {};
      return parent[key] as PlainObject;
    }, whole);
    edit(values);
    this.file.write(whole);
    return values;
  }
}
