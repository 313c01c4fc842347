// Every attribute and group of a Liberty file is read, is idle, or is warned of. docs/reference/timing.md lists them.

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

const BY_WAY = (names: string): string => `${names.replaceAll('%', 'rise')} ${names.replaceAll('%', 'fall')}`;
const PIN = words(`direction function three_state x_function state_function internal_node input_map driver_type
  pull_up_function pull_down_function bus_hold_function power_down_function capacitance timing pin members bus_type
  min_pulse_width min_pulse_width_high min_pulse_width_low min_period minimum_period clock_gate_clock_pin
  clock_gate_enable_pin clock_gate_test_pin clock_gate_out_pin ${BY_WAY('%_capacitance %_capacitance_range')}`);
const FORCING = 'clear preset clear_preset_var1 clear_preset_var2 power_down_function';
const FLIP_FLOP = words(`next_state clocked_on clocked_on_also ${FORCING}`);
const LATCH = words(`data_in enable enable_also ${FORCING}`);
const INDEXES = 'index_1 index_2 index_3 index_4';
const TABLES = BY_WAY('cell_% %_transition %_constraint');

/** By kind of group: what takes effect in it. The groups that are not listed are read whole. */
export const READ: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  Object.entries({
    library: words(`cell type lu_table_template time_unit capacitive_load_unit bus_naming_style slew_derate_from_library
      nom_process nom_voltage nom_temperature operating_conditions default_operating_conditions scaling_factors wire_load
      default_wire_load default_input_pin_cap default_output_pin_cap default_inout_pin_cap pulling_resistance_unit define
      define_group ${BY_WAY('input_threshold_pct_% output_threshold_pct_% slew_lower_threshold_pct_% slew_upper_threshold_pct_%')}`),
    cell: words(`pin bus bundle pg_pin type ff latch ff_bank latch_bank statetable clock_gating_integrated_cell
      bus_naming_style scaling_factors`),
    pin: PIN,
    bus: PIN,
    bundle: PIN,
    ff: FLIP_FLOP,
    ff_bank: FLIP_FLOP,
    latch: LATCH,
    latch_bank: LATCH,
    statetable: words('table power_down_function'),
    timing: words(`related_pin related_bus_pins related_output_pin timing_type timing_sense when sdf_cond ${TABLES}
      ${BY_WAY('intrinsic_% %_resistance')}`),
    min_pulse_width: words('constraint_high constraint_low when sdf_cond'),
    minimum_period: words('constraint when sdf_cond'),
    scaling_factors: words(''),
    ...Object.fromEntries([...words(TABLES)].map((kind) => [kind, words(`values ${INDEXES}`)])),
  }),
);

const IDLE = words(
  // About the file, and about design rules.
  `date revision comment technology library_features delay_model simulation in_place_swap_mode routing_layers piece_type
  key_bit key_feature key_file key_seed key_version nom_calc_mode default_fanout_load fanout_load connection_class
  default_connection_class default_wire_load_mode default_wire_load_area default_wire_load_capacitance
  default_wire_load_resistance default_wire_load_selection wire_load_selection wire_load_table
  default_threshold_voltage_group threshold_voltage_group distance_unit dist_conversion_factor resistance_unit
  ` +
    // For synthesis, layout and test.
    `area define_cell_area cell_footprint drive_strength dont_use dont_touch dont_fault preferred map_only
  use_for_size_only user_function_class single_bit_degenerate scan_group set_node geometry_print vhdl_name base_name
  bond_pads auxiliary_pad_cell pad_cell pad_drivers pad_type io_type slew_control slew_type hysteresis has_builtin_pad
  has_pass_gate multicell_pad_pin pin_equal pin_opposite pin_func_type prefer_tied primary_output signal_type test_cell
  test_output_only nextstate_type inverted_output clock clock_gate_obs_pin clock_gate_reset_pin generated_clock
  interface_timing timing_model_type handle_negative_constraint timing_label sdf_edges default_timing mode_definition
  routing_track physical_connection must_connect_pin_group rail_connection always_on switch_cell_type switch_pin
  permit_power_down std_cell_main_rail data_in_type functional_yield_metric critical_area_table
  scan_pin_inverted scan_start_pin tied_off related_bias_pin related_ground_pin related_pg_pin related_bus_equivalent
  ` +
    // A RAM's outputs have no function, which is warned of where no Verilog model gives them one.
    `memory memory_read memory_write ` +
    // Finer models of what the tables already give.
    `base_curves sensitization sensitization_master pin_name_map wave_rise wave_fall wave_rise_sampling_index
  wave_fall_sampling_index wave_rise_time_interval wave_fall_time_interval driver_model receiver_model char_config
  cell_degradation dependence_group`,
);

/** Power, noise, reliability, variation, waveforms, design rules, and the roles of cells and pins. */
const IDLE_FAMILY = new RegExp(
  [
    '(?:^|_)(?:power|leakage|current|voltage|noise|ocv|ccs[nb]?|ecsm|waveform|em|electromigration|antenna)(?:_|$)',
    '^(?:default_)?(?:max|min)_(?:cap|trans|fanout|porosity|input_noise)',
    '^(?:is|va|compact|steady_state|receiver|isolation|level_shifter|retention|save|restore|soft_error|yield|fpga)_',
    '^(?:alive_during|clock_isolation|driver_waveform|hyperbolic|intrinsic_parasitic|timing_based_variation)',
    '_signal_level|_signal_level_|_time_(?:after|before)_threshold$|_template$|_based_variation$',
  ].join('|'),
);

/** Whether it can change no waveform and no check. */
export function isIdle(name: string): boolean {
  return IDLE.has(name) || IDLE_FAMILY.test(name);
}

/** Any other factor scales something that is idle, or is warned of itself. */
export const SCALE_FACTOR = /^k_(?:process|volt|temp)_/;
