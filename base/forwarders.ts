/** The getters of fields that have moved into a WebAssembly memory. Such a field is still plain state. */
const forwarders = new WeakSet<object>();

export const noteForwarder = (getter: object): void => void forwarders.add(getter);
export const isForwarder = (getter: object): boolean => forwarders.has(getter);
