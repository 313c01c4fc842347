import type { Position } from './sources';

/** One `name = value` of a `(* ... *)`. */
export interface Attribute {
  readonly name: string;
  readonly value: string;
  readonly at: Position;
  /** It has been given to a declaration. */
  isUsed: boolean;
}

/** They steer synthesis, placement or a tool's reports, and simulators pass over them. */
const IDLE = new Set(
  `src hdlname top keep keep_hierarchy keep_name blackbox whitebox lib_whitebox black_box noblackbox cells_not_processed
  dynports unused_bits force_downto force_upto module_not_derived replaced_by_gclk reg scopename wiretype enum_type
  enum_base_type nosync onehot nolatches nomem2reg mem2reg nomeminit nowrshmsk no_rw_check no_rw_check_true generator
  full_case parallel_case always_comb always_ff always_latch fsm_encoding fsm_state fsm_extract fsm_safe_state
  signal_encoding encoding enum_encoding ram_style rom_style ram_block rom_block logic_block ramstyle romstyle multstyle
  use_dsp shreg_extract srl_style max_fanout maxfan async_reg async_set_reset sync_set_reset dont_touch dont_merge
  dont_retime dont_replicate preserve noprune mark_debug iob loc rloc bel iostandard io_standard buffer_type
  clock_buffer_type equivalent_register_removal register_balancing direct_enable direct_reset extract_enable
  extract_reset use_clock_enable altera_attribute chip_pin useioff core_generation_info check_license_type
  downgradeipidentifiedwarnings orig_ref_name soft_hlutnm box_type structural_netlist synthesis area lut cost
  clkbuf_sink clkbuf_driver clkbuf_inhibit clkbuf_inv iopad_external_pin invertible_pin nooverwrite submod
  keep_attribute no_ungroup ungroup optimize_power map_to_mux infer_mux nmigen amaranth circt`.split(/\s+/),
);
const IDLE_FAMILY = /^(?:syn_|abc9?_|techmap_|enum_value_|src_|x_interface_|xpm_|(?:amaranth|nmigen|circt)\.)/;
/** Yosys writes one on nearly every line. */
const ONLY_SOURCE = /^ src = "[^"]*" $/;
const ENTRY = /\\?([^\s=,"]+)\s*(?:=\s*((?:"(?:[^"\\]|\\.)*"|\{[^}]*\}|\([^)]*\)|[^,"])*))?/g;

/** Those of the text between `(*` and `*)` that are not known to be idle. */
export function readAttributes(text: string, at: Position): Attribute[] {
  if (ONLY_SOURCE.test(text)) return [];
  return [...text.matchAll(ENTRY)]
    .filter(([, name]) => !IDLE.has(name.toLowerCase()) && !IDLE_FAMILY.test(name.toLowerCase()))
    .map(([, name, value = '1']) => ({ name, value: value.trim(), at, isUsed: false }));
}
