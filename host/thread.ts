// The program of a worker thread.
import { loadAdapter } from './adapters/load';
import { serveThread } from './backplane/transport/threads';

serveThread(loadAdapter);
