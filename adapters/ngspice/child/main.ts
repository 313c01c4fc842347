// The process that holds one copy of libngspice.
import { DECK_FILE, Status } from '../protocol';
import { Library } from './library';
import { Link } from './link';
import { Stepper } from './stepper';

/** ngspice's ordinary output is chatter, but some of its errors go there too. */
const NEWS = /error|warning|fatal/i;

function serve(link: Link): never {
  const { setup, folder, run } = link.readJob();
  let stepper: Stepper | undefined = undefined;
  const fail = (message?: string): never => link.end(Status.Failed, stepper?.tick ?? 0, message);
  const print = (line: string, isError: boolean): void => {
    if (isError || NEWS.test(line)) link.print(line);
  };

  // ngspice runs the first start-up file that it finds, and writes logs where it stands.
  process.chdir((process.env.SPICE_USERINIT_DIR = folder));
  let library: Library;
  try {
    library = new Library(setup.library, print, () => fail());
  } catch (error) {
    return fail((error as Error).message);
  }
  // Its threads spin, and the cores are the backplane's to share out.
  library.command('set num_threads=1');
  // It would go by its process number, and so draw other parameters for a barrier than for its shadow.
  library.command('setseed 1');
  // Without the "a", a dialect holds only for included files, and these are already in place.
  if (setup.compatibility) library.command(`set ngbehavior=${setup.compatibility}a`);
  library.command(`source ${DECK_FILE}`);
  if (!run) return link.end(Status.Done, 0);

  link.exchange(Status.Done, 0, 0);
  // Each point then takes the place of the one before, so memory stays flat.
  library.command('save none');
  library.run((stepper = new Stepper(setup, run, link)), setup.skipsOperatingPoint);
  return fail();
}

serve(new Link());
