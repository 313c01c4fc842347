// The program of a worker thread.
import { serveThread } from '../backplane/transport/threads';
import { loadAdapter } from './load';

serveThread(loadAdapter);
