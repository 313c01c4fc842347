// What the readers refuse, so that no input can hang them or take all memory. docs/reference/limits.md states each.

/** The most that is read whole, after unzipping. A string can hold little more. */
export const MAX_FILE_BYTES = 500 * 2 ** 20;
export const MAX_BUS_WIDTH = 1 << 20;
/** Of the files that SPICE and `.sim` files include. */
export const MAX_INCLUDE_DEPTH = 50;

/** The parser takes several hundred bytes for each value. */
export const MAX_YAML_CHARACTERS = 4 * 2 ** 20;
export const MAX_YAML_DEPTH = 64;
export const MAX_ALIASED_VALUES = 1_000_000;

export const MAX_SPICE_INCLUDES = 100_000;
export const MAX_SUBCIRCUIT_DEPTH = 200;
/** Each subcircuit is worked out once for each set of parameter values. */
export const MAX_SUBCIRCUIT_VARIANTS = 200_000;
export const MAX_SPICE_FLAT_SIZE = 20_000_000;
export const MAX_SPICE_EXPRESSION_DEPTH = 100;
export const MAX_PARAMETER_CHAIN = 500;
export const MAX_EVALUATION_STEPS = 1_000_000;

/** Of an IRSIM script: its commands, steps and settings of clocks, and the names that one word stands for. */
export const MAX_SCRIPT_STEPS = 5_000_000;
export const MAX_SCRIPT_NAMES = 100_000;

/** An SDF file is read in pieces, but each entry or comment is held whole. */
export const MAX_SDF_ENTRY_LENGTH = 64 * 2 ** 20;
export const MAX_SPEF_LINE_LENGTH = 2 ** 20;

/** Of the Tcl in SDC files: brackets, bodies, procedures and sourced files together. */
export const MAX_TCL_DEPTH = 200;
export const MAX_TCL_STEPS = 5_000_000;
export const MAX_TCL_VALUE_LENGTH = 100e6;

export const MAX_VCD_SCOPE_DEPTH = 1000;
export const MAX_VCD_WORD_LENGTH = 1 << 22;

/** Keeps every recursion over Verilog's syntax tree well inside the stack. */
export const MAX_SYNTAX_DEPTH = 600;
/** Of Verilog's macros and includes together. */
export const MAX_MACRO_DEPTH = 200;
export const MAX_EXPANDED_CHARACTERS = 100e6;
export const MAX_MODULE_DEPTH = 200;
/** Each module is compiled once for each set of parameter values. */
export const MAX_MODULE_VARIANTS = 200_000;
/** In one module. */
export const MAX_GENERATE_BLOCKS = 1 << 17;
/** On bits, in one statement. */
export const MAX_OPERATIONS = 4e6;
/** Among nets that `tranif` and `rtran` join: twice the switches, times the length of the longest path. */
export const MAX_SWITCH_STEPS = 200_000;
export const MAX_VERILOG_FLAT_SIZE = 100e6;
