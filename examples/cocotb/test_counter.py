"""Ordinary cocotb tests. All pass in Icarus. With timing checks, the last one fails."""

import cocotb
from cocotb.clock import Clock
from cocotb.handle import Force, Release
from cocotb.triggers import ClockCycles, FallingEdge, ReadOnly


async def start(dut, period_ps):
    dut.reset_n.value = 0
    dut.step.value = 1
    Clock(dut.clk, period_ps, "ps").start(start_high=False)
    await ClockCycles(dut.clk, 2, FallingEdge)
    dut.reset_n.value = 1


async def count(dut):
    for expected in range(1, 13):
        await FallingEdge(dut.clk)
        await ReadOnly()
        assert dut.total.value == expected


@cocotb.test()
async def counts(dut):
    await start(dut, 4000)
    await count(dut)


@cocotb.test()
async def shows_a_stuck_net(dut):
    await start(dut, 4000)
    dut.sum.value = Force(0b0111)
    await ClockCycles(dut.clk, 2, FallingEdge)
    assert (dut.total.value, dut.carry.value, dut.bit3.Q.value) == (0b0111, 0b0111, 0)
    dut.sum.value = Release()
    await FallingEdge(dut.clk)
    assert dut.total.value == 0b1000


@cocotb.test()
async def counts_fast(dut):
    await start(dut, 1500)
    await count(dut)
