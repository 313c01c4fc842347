const { bus, defineAdapter, Logic, reactiveSimulation, readText, timeOption } = require('tutti-sim/adapter');

module.exports = defineAdapter({
  summary: 'A read-only memory, filled from a file of hexadecimal words',
  options: {
    addressBits: { description: 'The width of "address".', type: 'integer', minimum: 1, maximum: 24, default: 8 },
    dataBits: { description: 'The width of "data".', type: 'integer', minimum: 1, maximum: 32, default: 8 },
    access: timeOption('The time from a change of address to its data.', '1ns'),
  },

  load({ files, options, diagnostics }) {
    const { addressBits, dataBits, access } = options;
    const words = files.flatMap((file) => readWords(readText(file), dataBits, diagnostics));
    if (words.length > 2 ** addressBits) {
      diagnostics.error('too-many-words', `${words.length} words do not fit`, files[0].at, 'raise "addressBits"');
    }
    const ports = [...bus('address', 'input', addressBits), ...bus('data', 'output', dataBits)];
    return {
      design: { ports, words, addressBits, dataBits, access },
      ports,
      leastDelays: () => ports.map(() => access),
    };
  },

  start({ ports, words, addressBits, dataBits, access }, host) {
    return reactiveSimulation(ports, host, (now) => {
      let address = 0;
      for (let port = 0; port < addressBits; port++) {
        address = now.value(port) <= Logic.One ? 2 * address + now.value(port) : NaN;
      }
      const word = words[address];
      for (let place = 0; place < dataBits; place++) {
        const bit = word === undefined ? Logic.X : (word >>> (dataBits - 1 - place)) & 1;
        now.drive(addressBits + place, bit, access);
      }
    });
  },
});

function readWords(source, dataBits, diagnostics) {
  const tokens = [...source.text.matchAll(/#.*|[^\s#]+/g)].filter(([text]) => !text.startsWith('#'));
  return tokens.map(({ 0: text, index }) => {
    const word = Number(`0x${text}`);
    if (!(word < 2 ** dataBits)) {
      diagnostics.error('bad-word', `"${text}" is not a hexadecimal word of ${dataBits} bits`, source.locate(index));
    }
    return word;
  });
}
