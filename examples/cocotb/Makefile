SIM = icarus
VERILOG_SOURCES = ../test-bench/counter.v ../test-bench/cells.v
COCOTB_TOPLEVEL = counter
COCOTB_TEST_MODULES = test_counter

# Without this line, Icarus runs the netlist and checks no timing.
ICARUS_BIN_DIR := $(shell tutti shims)

include $(shell cocotb-config --makefiles)/Makefile.sim
