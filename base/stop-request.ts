/** Becomes 1 when the user has asked the run to stop. Another thread sets it, since this one may be waiting for a child. */
export const stopRequest = new Int32Array(new SharedArrayBuffer(4));
