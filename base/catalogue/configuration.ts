export const CONFIGURATION = {
  'yaml-syntax': [
    'The configuration is not valid YAML.',
    'Check the indentation and the brackets at that place. Indent with spaces.',
  ],
  'empty-configuration': ['The configuration has nothing in it.', '`tutti init` writes one for your netlists.'],
  'unquoted-brackets': ['YAML takes the brackets of a name such as `q[0]` for a list.', 'Put the name in quotes.'],
  'bad-key': ['A key is a list or a mapping.', 'Put it in quotes.'],
  'duplicate-key': ['A key is given twice in one mapping.', 'Keep one of them.'],
  'unknown-anchor': [
    'An alias names no anchor that comes before it.',
    'Define the anchor first. Put a pattern that starts with `*` in quotes.',
  ],
  'bad-merge': ['`<<` is given something other than a mapping.', 'Give it an alias of one, as in `<<: *common`.'],
  'too-many-aliases': ['The aliases expand to too many values.', 'Nest them less deeply.'],
  'unknown-key': [
    'This key does not exist here.',
    'Check its spelling and indentation. `tutti adapters NAME` lists the keys of an adapter.',
  ],
  'missing-key': ['A required key is absent.', 'Add the key that the message names.'],
  'misplaced-key': [
    'This key does not go with the others of its entry.',
    'Remove it, or move it to an entry of its own.',
  ],
  'missing-value': ['A key has no value, or an empty one.', 'Write a value, or remove the key.'],
  'wrong-type': [
    'A value has the wrong form, such as a list where a mapping is needed.',
    'Write it in the form that the message names.',
  ],
  'wrong-length': [
    'A list has too few or too many entries.',
    'Check its brackets. A point of a stimulus is `[time, value]`.',
  ],
  'bad-choice': ['A value is not one of those allowed.', 'Choose one from the list in the message.'],
  'bad-value': [
    'A value in a configuration, a deck or a `.sim` or `.prm` file is malformed or impossible.',
    'Correct the number and its unit.',
  ],
  'out-of-range': ['A number is too small or too large.', 'Keep it within the range in the message.'],
  'bad-time': ['A value is not a time.', 'Write a number and a unit from `fs` to `s`, as in `2.5ns`.'],
  'bad-voltage': ['A value is not a voltage.', 'Write a number and a unit, as in `3.3V` or `900mV`.'],
  'missing-unit': ['A time or a voltage has no unit.', 'Add one, as in `10ns` or `3.3V`. Only 0 needs none.'],
  'bad-resolution': ['`resolution` is not a power of ten from 1 fs to 1 ns.', 'Write one, such as `100fs`.'],
  'finer-than-resolution': ['A time is not a whole number of ticks.', 'Round it, or set a finer `resolution`.'],
  'time-out-of-range': ['A time is 2^53 ticks or more.', 'Shorten it, or set a coarser `resolution`.'],
  'unknown-adapter': [
    'No built-in adapter has this name.',
    '`tutti adapters` lists them. Start the path of your own with `./`.',
  ],
  'unused-option': ['This option does not apply to the files of the block.', 'Remove it.'],
  'crossed-thresholds': [
    'The `low` threshold of the converters is above the `high` one.',
    'Set `low` to no more than `high`.',
  ],
  'threshold-above-supply': [
    'The `high` threshold is above the supply, so a voltage never becomes 1.',
    'Lower it, or write it as a percentage.',
  ],
} as const;
