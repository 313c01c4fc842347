import type { Import } from './module';
import { type Callee, type Code, Op } from './values';

/** The JavaScript functions that a module calls. */
export class Imports {
  readonly all: (Import & Callee)[] = [];

  /** The code that calls a function on the operands before it. */
  call(imported: Import): Code {
    const isSame = ({ call, parameters, result }: Import): boolean =>
      call === imported.call && result === imported.result && parameters.join() === imported.parameters.join();
    let callee = this.all.find(isSame);
    if (!callee) this.all.push((callee = { ...imported, index: 0 }));
    return [Op.Call, callee];
  }
}
