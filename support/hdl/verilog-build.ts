import { readFileSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import type { LoadRequest } from '../../backplane/contract';
import { inputError, type Location } from '../../base/diagnostic';
import type { VerilogOptions } from './options';
import type { Compiler, Sources } from './sources';
import { withoutComments } from './verilog';

/** What is alike in the builds of all Verilog compilers. */
export abstract class VerilogBuild<Options extends VerilogOptions> {
  private readonly includeFolders: readonly string[];

  constructor(
    protected readonly request: LoadRequest<Options>,
    protected readonly sources: Sources,
    protected readonly compiler: Compiler,
    /** The folder for the files that it makes. */
    protected readonly work: string,
  ) {
    const given = request.options.includes.map((name, index) => {
      const folder = resolve(sources.folder, name);
      if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return folder;
      const hint = 'a relative path starts from the folder of the configuration';
      throw inputError('missing-folder', `there is no folder "${name}"`, request.locate('includes', index), hint);
    });
    this.includeFolders = [...new Set([...sources.all.map(({ path }) => dirname(path)), ...given])];
  }

  protected get preprocessorFlags(): string[] {
    const defines = Object.entries(this.request.options.defines).map(([name, text]) => `-D${name}=${text}`);
    return [...defines, ...this.includeFolders.map((folder) => `-I${folder}`)];
  }

  protected codeOf(file: string): string {
    return withoutComments(readFileSync(file, 'utf8'));
  }

  /** The files that were read, and those that would be read in their place if they came to exist. */
  protected withRivals(files: readonly string[]): string[] {
    const folders = [...new Set([this.sources.folder, ...this.includeFolders, ...files.map(dirname)])];
    return files.flatMap((file) => {
      const names = folders.map((folder) => relative(folder, file)).filter((name) => !name.startsWith('..'));
      return [file, ...names.flatMap((name) => folders.map((folder) => join(folder, name)))];
    });
  }

  protected refusePort(port: string, top: string, at: Location | undefined, vector = 'vector'): never {
    const message = `port "${port}" of module "${top}" is not a bit, a ${vector} of bits, or a real input or output`;
    throw inputError('unsupported-port', message, at, 'wrap the module in one whose ports are');
  }
}
