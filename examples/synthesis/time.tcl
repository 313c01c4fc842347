# After synthesise.ys: sta -exit time.tcl
read_liberty cells.lib
read_verilog netlist.v
link_design accumulator
create_clock -name clk -period 10 [get_ports clk]
set_propagated_clock [get_clocks clk]
report_checks -digits 3
write_sdf -digits 3 netlist.sdf
