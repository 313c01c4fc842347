const names = (text: string): readonly string[] => text.trim().split(/\s+/);

/** These guide synthesis and layout, or tell a static timer what a simulation sees for itself. */
export const SILENT_COMMANDS = names(`
  set_propagated_clock set_clock_transition set_case_analysis set_logic_zero set_logic_one set_logic_dc
  set_max_fanout set_max_transition set_max_capacitance set_min_capacitance set_fanout_load set_max_area
  set_max_dynamic_power set_max_leakage_power set_min_porosity group_path set_dont_touch set_dont_touch_network
  set_dont_use set_wire_load_mode set_wire_load_min_block_size create_voltage_area
  set_level_shifter_strategy set_level_shifter_threshold echo
`);

/** These would change a delay or a check in a static timer, and do not here. */
export const IGNORED_COMMANDS = names(`
  set_max_delay set_min_delay set_clock_latency set_disable_timing set_clock_gating_check set_data_check
  set_min_pulse_width set_max_time_borrow set_sense set_clock_sense set_ideal_network set_ideal_latency
  set_ideal_transition set_drive set_resistance set_port_fanout_number set_wire_load_model
  set_wire_load_selection_group set_voltage set_pvt
`);
