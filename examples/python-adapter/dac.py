"""A clocked digital-to-analog converter, as a simulator for Tutti's `process` adapter.

On each rising edge of `clk` it takes `code`. After a delay, `out` moves to that share of the supply in a straight
line, and `done` is low until it is there. The protocol is in docs/reference/process-protocol.md.
"""

import json
import sys
from collections import deque

NEVER = (float("inf"), 0)


class Converter:
    def __init__(self, hello):
        options = hello["options"]
        ticks_per_ps = 1000 / hello["femtosecondsPerTick"]
        self.bits = options.get("bits", 4)
        self.delay = max(1, round(options.get("delayPs", 200) * ticks_per_ps))
        self.ramp = max(1, round(options.get("rampPs", 1000) * ticks_per_ps))
        self.step_volts = hello["supplyVolts"] / 2**self.bits

        # Each bit has a number, in the order of the ports below, with the most significant bit of a bus first.
        self.clk, self.out, self.done = 0, self.bits + 1, self.bits + 2
        self.values = ["x"] * (self.bits + 1)
        self.volts = 0.0
        self.busy_until = 0
        # Instants are (tick, delta) pairs, which compare in time order.
        self.inputs = deque()
        self.outputs = deque([((0, 0), self.done, "1")])

    def describe(self):
        return {
            "protocol": 1,
            "ports": [
                {"name": "clk", "direction": "input"},
                {"name": "code", "direction": "input", "width": self.bits},
                {"name": "out", "direction": "output", "kind": "voltage"},
                {"name": "done", "direction": "output"},
            ],
            "tellsNext": True,
            "leastDelays": [{"from": "clk", "to": to, "ticks": self.delay} for to in ("out", "done")],
        }

    def advance(self, limit, stop_at_output):
        while (now := min(first(self.inputs), first(self.outputs))) < limit:
            clock_before = self.values[self.clk]
            while first(self.inputs) == now:
                _, port, self.values[port] = self.inputs.popleft()
            if (clock_before, self.values[self.clk]) == ("0", "1"):
                self.convert(now[0])
            has_output = first(self.outputs) == now
            while first(self.outputs) == now:
                _, port, value = self.outputs.popleft()
                print("output", *now, port, value)
            if has_output and stop_at_output:
                return now[0], now[1] + 1
        return limit

    def convert(self, tick):
        code = "".join(self.values[1:])
        if not set(code) <= {"0", "1"}:
            print("fail", tick, "the code is", code)
            return
        start, end = tick + self.delay, tick + self.delay + self.ramp
        if start <= self.busy_until:
            print("fail", tick, "the clock came before the last conversion was done")
            return
        target = int(code, 2) * self.step_volts
        slope = (target - self.volts) / self.ramp
        self.outputs += [((start, 0), self.out, f"{self.volts} {slope}"), ((start, 0), self.done, "0")]
        self.outputs += [((end, 0), self.out, f"{target} 0"), ((end, 0), self.done, "1")]
        self.volts, self.busy_until = target, end


def first(queue):
    return queue[0][0] if queue else NEVER


def main():
    for line in sys.stdin:
        verb, rest = line.split(" ", 1)
        words = rest.split()
        if verb == "hello":
            converter = Converter(json.loads(rest))
            print("ready", json.dumps(converter.describe()), flush=True)
        elif verb == "input":
            converter.inputs.append(((int(words[0]), int(words[1])), int(words[2]), words[3]))
        elif verb == "advance":
            reached = converter.advance((int(words[0]), int(words[1])), words[2] == "output")
            coming = first(converter.outputs) if converter.outputs else ["idle"]
            print("reached", *reached, *coming, flush=True)


main()
