import type { ChildProcessWithoutNullStreams } from 'node:child_process';
import { MAX_BYTES } from '../files/decode';
import { gitFailure, startGit } from './command';

export interface GitObject {
  readonly id: string;
  readonly type: string;
  readonly size: number;
  /** Empty if the object is over the size limit. */
  readonly content: Buffer;
}

interface PendingRead {
  resolve(object: GitObject | undefined): void;
  reject(error: Error): void;
}

/** One `git cat-file --batch` that serves every read of a run, however many projects ask. */
export class GitObjects {
  private process: ChildProcessWithoutNullStreams | undefined;
  private readonly waiting: PendingRead[] = [];
  private failure: Error | undefined;
  private header = '';
  private body: { readonly object: GitObject; received: number } | undefined;

  constructor(private readonly root: string) {}

  /** Resolves to `undefined` if git knows no object by that name. */
  read(name: string): Promise<GitObject | undefined> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.waiting.push({ resolve, reject });
      (this.process ??= this.start()).stdin.write(`${name}\n`);
    });
  }

  close(): void {
    this.process?.stdin.end();
  }

  private start(): ChildProcessWithoutNullStreams {
    const git = startGit(this.root, ['cat-file', '--batch']);
    let stderr = '';
    const fail = (error: Error): void => {
      this.failure ??= gitFailure(this.root, error, stderr);
      for (const request of this.waiting.splice(0)) request.reject(this.failure);
    };
    git.stdout.on('data', (chunk: Buffer) => this.receive(chunk));
    git.stderr.on('data', (chunk: Buffer) => (stderr += chunk.toString()));
    // A write fails only because git has ended, which `close` reports with git's own words.
    git.stdin.on('error', () => undefined);
    git.on('error', fail);
    git.on('close', () => fail(new Error('it ended early')));
    return git;
  }

  /** A reply is `<id> <type> <size>\n<content>\n`, or one line that ends in `missing`. */
  private receive(chunk: Buffer): void {
    for (let position = 0; position < chunk.length;) {
      if (this.body) {
        const { object, received } = this.body;
        const length = Math.min(chunk.length - position, object.size + 1 - received);
        if (received < object.content.length) chunk.copy(object.content, received, position, position + length);
        position += length;
        this.body.received += length;
        if (this.body.received <= object.size) continue;
        this.body = undefined;
        this.waiting.shift()?.resolve(object);
        continue;
      }
      const end = chunk.indexOf('\n', position);
      this.header += chunk.toString('latin1', position, end < 0 ? undefined : end);
      if (end < 0) return;
      position = end + 1;
      const [, id, type = '', digits] = /^([0-9a-f]{40,}) (\w+) (\d+)$/.exec(this.header) ?? [];
      const size = Number(digits);
      this.header = '';
      if (id)
        this.body = {
          object: { id, type, size, content: Buffer.allocUnsafe(size > MAX_BYTES ? 0 : size) },
          received: 0,
        };
      else this.waiting.shift()?.resolve(undefined);
    }
  }
}
