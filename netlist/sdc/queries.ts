import { Instance, type ObjectKind, type SdcObject } from './design';
import { filterOf, propertyOf } from './properties';
import { reaches } from './reach';
import { type Arguments, type Clock, type Session, Unsupported, wordsOf } from './session';
import { CONTROL_COMMANDS } from './tcl/control';
import type { Definition, Definitions } from './tcl/interpreter';
import { joinList, regExpOf, shown } from './tcl/values';

const KINDS = ['clock', 'port', 'cell', 'pin', 'net'] as const;
const SEARCH_FLAGS = '-hierarchical -regexp -nocase -quiet -of_objects= -filter= -hsc=';
const REGISTER_FLAGS =
  '-clock= -level_sensitive -edge_triggered -cells -clock_pins -data_pins -async_pins -output_pins';

/** What `-of_objects` gives for one object. */
function related(session: Session, wanted: ObjectKind, object: SdcObject): readonly SdcObject[] {
  const { parent, net, outer } = object;
  const pins = object instanceof Instance ? object.pins.all : [];
  switch (`${wanted} of ${object.kind}`) {
    case 'pin of cell':
      return pins;
    case 'pin of net':
      return parent!.pinsOn(net);
    case 'cell of pin':
      return [parent!];
    case 'cell of net':
      return parent!.pinsOn(net).map((pin) => pin.parent!);
    case 'net of pin':
      return parent!.parent!.nets.on(outer);
    case 'net of port':
      return parent!.nets.on(net);
    case 'net of cell':
      return pins.flatMap((pin) => related(session, wanted, pin));
    case 'port of net':
      return parent === session.top ? parent.pins.on(net) : [];
    case 'clock of pin':
    case 'clock of port':
    case 'clock of net':
      return [...session.clocks.values()].filter(({ sources }) => sources.some((one) => reaches(one, parent!, net!)));
  }
  throw new Unsupported(`-of_objects with a ${object.kind}`);
}

function getObjects(session: Session, kind: ObjectKind, args: Arguments): string {
  const warnsAt = args.has('-quiet') ? undefined : args.call;
  const [owners, filter] = [args.get('-of_objects'), args.get('-filter')];
  const isRegExp = args.has('-regexp');
  const patterns = args.values.length > 0 ? args.values.join(' ') : isRegExp ? '.*' : '*';
  if (isRegExp) wordsOf(patterns).forEach((pattern) => regExpOf(pattern));
  const search = {
    isRegExp,
    ignoresCase: args.has('-nocase'),
    isHierarchical: args.has('-hierarchical'),
    divider: args.get('-hsc') || undefined,
  };
  const given = session.resolve(
    owners ?? patterns,
    owners === undefined ? [kind] : ['cell', 'pin', 'port', 'net'],
    warnsAt,
    search,
  );
  // The net of a port has its name, and scripts rely on that.
  const ofKind = (one: SdcObject): readonly SdcObject[] =>
    one.kind === kind ? [one] : session.resolve(propertyOf(session, one, 'full_name'), [kind], warnsAt);
  const found = given.flatMap(owners === undefined ? ofKind : (one) => related(session, kind, one));
  const kept = filter === undefined ? found : found.filter(filterOf(session, filter));
  if (warnsAt && kept.length === 0 && (found.length > 0 || (owners !== undefined && given.length > 0))) {
    const message = found.length > 0 ? `no ${kind} passes the filter ${shown(filter!)}` : `these have no ${kind}`;
    session.noteUnmatched(message, warnsAt.at);
  }
  return session.listOf(kept);
}

function allRegisters(session: Session, args: Arguments): string {
  const { registers } = session;
  const clocks = args.has('-clock') ? session.resolveOnly(args.get('-clock')!, ['clock'], args.call) : undefined;
  const sources = (clocks as Clock[] | undefined)?.flatMap((clock) => clock.sources);
  const kinds = args.among('level_sensitive', 'edge_triggered');
  const chosen = registers
    .within(session.current)
    .filter((one) => kinds.length > 1 || registers.isLatch(one) === (kinds[0] === 'level_sensitive'))
    .filter((one) => sources?.some((source) => registers.isClockedFrom(one, source)) ?? true);
  const roles = (['clock', 'data', 'async', 'output'] as const).filter((role) => args.has(`-${role}_pins`));
  const pins = roles.flatMap((role) => chosen.flatMap((one) => registers.pinsOf(one, role)));
  return session.listOf(roles.length === 0 || args.has('-cells') ? [...chosen, ...pins] : pins);
}

function allInputs(session: Session, args: Arguments): string {
  const left = new Set(args.has('-no_clocks') ? [...session.clocks.values()].flatMap(({ sources }) => sources) : []);
  return session.listOf(session.top.pins.all.filter((port) => port.direction !== 'output' && !left.has(port)));
}

function currentDesign(session: Session, { values: [name], call }: Arguments): string {
  const { top } = session;
  if (name !== undefined && name !== top.name && session.objectOf(name) !== top) {
    session.noteUnmatched(`the top module is "${top.name}", not ${shown(name)}`, call.at);
  }
  return session.listOf([top]);
}

function currentInstance(session: Session, { values: [path = ''], call }: Arguments): void {
  if (path === '') session.current = session.top;
  else if (path === '..') session.current = session.current.parent ?? session.top;
  else if (path !== '.') {
    const [found] = session.resolve(path, ['cell'], call);
    if (found instanceof Instance) session.current = found;
  }
}

/** The commands that find objects, and those that work on lists of them. */
export function queryCommands(session: Session): Definitions {
  const objectsIn = (list: string, { call }: Arguments): SdcObject[] => session.resolve(list, KINDS, call);
  const valuesOf = (args: Arguments, property: string): string => {
    const values = objectsIn(args.values[0], args).map((object) => propertyOf(session, object, property));
    return values.length === 1 ? values[0] : joinList(values);
  };
  const fullName = session.command('', [1, 1], (args) => valuesOf(args, 'full_name'));
  const property = session.command('-quiet', [2, 2], (args) => valuesOf(args, args.values[1]));
  const difference = session.command('-intersect', [2, 2], (args) => {
    const all = objectsIn(args.values[0], args);
    const named = new Set(session.resolve(args.values[1], [...new Set(all.map(({ kind }) => kind))]));
    return session.listOf(all.filter((object) => named.has(object) === args.has('-intersect')));
  });
  // Only the names of library objects are needed, and the cell comes after the last divider.
  const libraryNames = session.command('-regexp -nocase -quiet -hsc= -of_objects= -filter=', [0, 1], ({ values }) =>
    joinList(wordsOf(values[0] ?? '').map((name) => name.split('/').at(-1)!)),
  );
  const getters = [
    ...KINDS.map(
      (kind) =>
        [kind, session.command(SEARCH_FLAGS, [0, Infinity], (args) => getObjects(session, kind, args))] as const,
    ),
    ...['lib', 'lib_cell', 'lib_pin'].map((kind) => [kind, libraryNames] as const),
  ].flatMap(([kind, definition]): [string, Definition][] => [
    [`get_${kind}s`, definition],
    [`get_${kind}`, definition],
  ]);
  return {
    ...Object.fromEntries(getters),
    all_inputs: session.command('-no_clocks', [0, 0], (args) => allInputs(session, args)),
    all_outputs: session.command('', [0, 0], () =>
      session.listOf(session.top.pins.all.filter(({ direction }) => direction !== 'input')),
    ),
    all_clocks: session.command('', [0, 0], () => session.listOf([...session.clocks.values()])),
    all_registers: session.command(REGISTER_FLAGS, [0, 0], (args) => allRegisters(session, args)),
    current_design: session.command('', [0, 1], (args) => currentDesign(session, args)),
    current_instance: session.command('', [0, 1], (args) => currentInstance(session, args)),
    set_hierarchy_separator: session.command('', [1, 1], ({ values }) => void (session.divider = values[0] || '/')),

    get_name: session.command('', [1, 1], (args) => valuesOf(args, 'name')),
    get_full_name: fullName,
    get_object_name: fullName,
    get_property: property,
    get_attribute: property,
    delete_from_list: difference,
    remove_from_collection: difference,
    add_to_collection: session.command('-unique', [2, 2], (args) =>
      session.listOf(objectsIn(args.values.join(' '), args)),
    ),
    append_to_collection: session.command('-unique', [2, 2], (args, { variables }) => {
      const [name, added] = args.values;
      return variables.set(name, session.listOf(objectsIn(`${variables.find(name) ?? ''} ${added}`, args)));
    }),
    filter_collection: session.command('', [2, 2], (args) =>
      session.listOf(objectsIn(args.values[0], args).filter(filterOf(session, args.values[1]))),
    ),
    sizeof_collection: session.command('', [1, 1], ({ values }) => String(wordsOf(values[0]).length)),
    foreach_in_collection: CONTROL_COMMANDS.foreach,
  };
}
