"""The same tests through cocotb's Python runner: PATH=$(tutti shims):$PATH python run.py"""

from pathlib import Path

from cocotb_tools.runner import get_runner

design = Path(__file__).resolve().parent.parent / "test-bench"
runner = get_runner("icarus")
runner.build(sources=[design / "counter.v", design / "cells.v"], hdl_toplevel="counter", always=True)
runner.test(hdl_toplevel="counter", test_module="test_counter")
