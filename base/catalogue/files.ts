export const FILES = {
  'missing-file': [
    'A file does not exist.',
    'Check its path. In a configuration, a path starts from the folder of that file.',
  ],
  'missing-folder': [
    'A folder under `includes` does not exist.',
    'Check its path, which starts from the folder of the configuration.',
  ],
  'not-a-file': ['The path names a folder or a pipe.', 'Name a regular file. Save the output of a pipe first.'],
  'unreadable-file': [
    'A file cannot be read, or an included file cannot be found.',
    'Check its path and its permissions.',
  ],
  'binary-file': [
    'A file holds binary data where text is expected.',
    'Give the text form. Of the compressed formats, only gzip is read.',
  ],
  'damaged-gzip': ['A gzip file is damaged or cut short.', 'Copy or compress it again.'],
  'empty-file': ['A `.sim` or SDC file has nothing in it.', 'Run the tool that writes it again.'],
  'file-too-large': [
    'A file exceeds the limit on size.',
    'Split a netlist into several files, and give long stimulus as a VCD file.',
  ],
  'too-large': [
    'The design exceeds a limit on size.',
    'Look for a hierarchy, loop or macro that multiplies by mistake.',
  ],
  'too-deep': [
    'Values, expressions, scopes or includes are nested too deeply.',
    'Look for something that includes itself, or flatten the nesting.',
  ],
  'unknown-format': [
    'The adapter does not read files with this extension, or this mixture of files.',
    'Rename the file, or choose an adapter that reads it.',
  ],
  'no-netlist': ['None of the files is a netlist.', 'List one, such as a Verilog, BLIF or `.bench` file.'],
  'bad-output': [
    '`tutti init` or `tutti calibrate` cannot write its file, or would replace one that it should not.',
    'Choose another name with `--out`. `tutti init` also takes `--force`.',
  ],
  'unwritable-output': ['The results cannot be written.', 'Choose another folder with `--out`, or free some space.'],
  'output-is-input': [
    'A result would overwrite an input file or another result.',
    'Choose another `--out` or `--junit`.',
  ],
  'unwritable-cache': [
    'Tutti cannot write to its cache of builds and device tables.',
    'Set `TUTTI_CACHE` to a folder that you can write to.',
  ],
  'bad-set': [
    'A `--set` is malformed, or its path leads nowhere.',
    'Write it as in `--set blocks.alu.delay=20ps`. List entries count from 0.',
  ],
  'bad-workers': [
    'The number of workers is not a whole number in the allowed range.',
    'Correct `--workers`, or leave it out.',
  ],
  'no-clock': [
    '`tutti sweep` found no clock to sweep.',
    'Add a `clock` stimulus, or name the net of one with `--clock`.',
  ],
  'cannot-sweep': [
    'The times in a VCD file cannot be scaled with the clock period.',
    'Use `values` or `random` in place of the dump while sweeping.',
  ],
  'bad-save': [
    'A time to save lies outside the run, or the options for checkpoints do not fit together.',
    'Give `--save-at` or `--save-every` a time within the run, and after that of `--resume`.',
  ],
  'bad-checkpoint': [
    'The file after `--resume` is missing, damaged, of a later format, or no checkpoint.',
    'Copy it again, use the version of Tutti that wrote it, or run from the start.',
  ],
  'design-changed': [
    'A file, a block or a clock is not as it was when the checkpoint was saved.',
    'Put it back, or run from the start. A branch may change other stimulus, checks and the end time.',
  ],
  'not-saved': [
    "An engine's state cannot be copied, so a resumed run simulates that block again. Its results are the same.",
    'Nothing is needed.',
  ],
  'not-restored': [
    'A saved state does not fit, so the block runs again from time 0. Its results are the same.',
    'To save that time, resume with the same build of Tutti, and the same probes, checks and partitions.',
  ],
  'stimulus-from-checkpoint': [
    'Before the checkpoint, a stimulus differs from the saved one, which is used up to there.',
    'Nothing is needed for a branch. To have the configured stimulus from the start, leave out `--resume`.',
  ],
  'other-history': [
    'Before the checkpoint, a resumed run has other waveforms than the run that saved it.',
    'Seed the random numbers of models and test benches, and keep the files that they read.',
  ],
  'unknown-code': [
    '`tutti explain` does not know this code.',
    'Run `tutti explain` alone for the list. An adapter of your own may have codes of its own.',
  ],
  'missing-koffi': ['`--mpi` needs the optional package koffi.', 'Run `npm install koffi`.'],
  'missing-mpi': [
    'No MPI library that suits the launcher could be loaded.',
    'Install MPICH or Open MPI, or name its library in `TUTTI_MPI_LIBRARY`.',
  ],
  'no-webassembly': [
    'An inner loop could not be translated to WebAssembly, so the run is slower. Its results are the same.',
    'Run Tutti as it is published, without a minifier, a coverage tool or `--jitless`. `TUTTI_WASM=off` silences this.',
  ],
} as const;
