#!/usr/bin/env node
// The `tutti` command, and the script of its worker threads.
import { isMainThread } from 'node:worker_threads';
import { compileEntries } from './compile';

const { entries } = compileEntries();
if (isMainThread) entries.command();
else entries.thread();
