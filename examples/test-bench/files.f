// For `tutti sim -f` and `iverilog -f`, from the root of the repository.
examples/test-bench/tb.v
examples/test-bench/counter.v
examples/test-bench/cells.v
