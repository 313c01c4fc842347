// The program of a worker thread.
import { serveThread } from '../backplane/transport/threads';
import { BUILT_IN } from './built-in';

serveThread(BUILT_IN.adapterOf);
