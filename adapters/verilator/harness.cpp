// The main program round a Verilated wrapper (wrapper.ts), whose ports.h lists the wrapper's inputs.
#include <vector>

#include "Vtutti.h"
#include "bridge.h"
#include "verilated.h"

// Verilator keeps a vector in whole little-endian words.
struct Input {
  void *levels, *enables;
};

static bool bit_of(const void *vector, int index) { return static_cast<const uint8_t *>(vector)[index / 8] >> index % 8 & 1; }

static void set_bit(void *vector, int index, bool value) {
  uint8_t &byte = static_cast<uint8_t *>(vector)[index / 8];
  byte = (byte & ~(1 << index % 8)) | value << index % 8;
}

class Harness {
 public:
  explicit Harness(VerilatedContext &context) : context(context), top(&context, "") {
    inputs = {
#include "ports.h"
    };
  }

  int run() {
    start();
    while (!context.gotFinish()) {
      Action action = bridge_next(false, top.eventsPending() ? top.nextTimeSlot() : NEVER);
      if (action == QUIT) break;
      if (action == WAIT && !pass_time(bridge.wake_tick)) break;
      if (apply_inputs() || action == WAIT) evaluate();
    }
    bridge_end(REPLY_ENDED, context.time());
    top.final();
    return context.gotError();
  }

 private:
  VerilatedContext &context;
  Vtutti top;
  std::vector<Input> inputs;
  std::vector<int> output_signals;
  std::vector<Port *> real_outputs;
  std::vector<bool> is_pulled_up;
  // Whether the same outputs may now mean other drives.
  bool must_show = true;
  uint8_t last_shown[sizeof(top.tutti_settled)] = {};

  // The first evaluation sees no edges, which suits clocks. Resets begin inactive, so that they do act.
  void start() {
    bridge_start(context.timeprecision());
    for (int index = 0; index < bridge.port_count; index++) {
      Port &port = bridge.ports[index];
      if (port.is_real && port.direction == PORT_OUTPUT) real_outputs.push_back(&port);
      for (int bit = 0; bit < port.width && !port.is_real; bit++) {
        if (port.direction != PORT_INPUT) output_signals.push_back(port.first_signal + bit);
        else if (port.start == START_FROM_1) set_bit(inputs[index].levels, bit, true);
      }
    }
    is_pulled_up.resize(bridge.port_bits);
    apply_inputs(true);
    top.eval();
    if (apply_inputs() && !context.gotFinish()) top.eval();
    show(&top.tutti_settled, 0);
  }

  bool apply_inputs(bool only_state = false) {
    bool any = false;
    for (int index = 0; index < bridge.port_count; index++) {
      Port &port = bridge.ports[index];
      if (!port.is_stale || (only_state && port.start != START_AS_STATE)) continue;
      port.is_stale = false;
      any = true;
      must_show |= port.direction == PORT_INOUT;
      if (port.is_real) *static_cast<double *>(inputs[index].levels) = port.volts;
      for (int bit = 0; bit < port.width && !port.is_real; bit++) {
        int level = port.given[bit] & LOGIC_Z;
        set_bit(inputs[index].levels, port.width - 1 - bit, level == LOGIC_1);
        if (inputs[index].enables) set_bit(inputs[index].enables, port.width - 1 - bit, level != LOGIC_Z);
      }
    }
    return any;
  }

  // Runs the events between two ticks. Returns false if the design finishes on the way.
  bool pass_time(double tick) {
    uint64_t units = static_cast<uint64_t>(tick) * bridge.units_per_tick;
    mark_prints(tick);
    while (top.eventsPending() && top.nextTimeSlot() < units) {
      context.time(top.nextTimeSlot());
      top.eval();
      if (context.gotFinish()) return false;
      if (memcmp(last_shown, &top.tutti_settled, sizeof last_shown) != 0) bridge.was_off_tick = true;
    }
    context.time(units);
    bridge_arrive(tick);
    return true;
  }

  // One evaluation runs all rounds of non-blocking updates, so the wrapper keeps the outputs from before the first two.
  void evaluate() {
    top.tutti_kick = !top.tutti_kick;
    top.eval();
    show(&top.tutti_before_updates, 0);
    show(&top.tutti_after_one_round, 1);
    show(&top.tutti_settled, 2);
  }

  // Two bits for each output bit: its level, and whether the design leaves it floating. Then the real outputs.
  template <typename Vector>
  void show(const Vector *outputs, int deltas_later) {
    if (!must_show && memcmp(last_shown, outputs, sizeof last_shown) == 0) return;
    must_show = false;
    memcpy(last_shown, outputs, sizeof last_shown);
    for (size_t place = 0; place < output_signals.size(); place++) {
      int signal = output_signals[place];
      int drive = bit_of(outputs, 2 * place) ? LOGIC_1 : LOGIC_0;
      if (bit_of(outputs, 2 * place + 1)) {
        const Port &port = bridge.ports[bridge.port_of_bit[signal]];
        bool is_alone = port.direction == PORT_OUTPUT || port.given[signal - port.first_signal] == LOGIC_Z;
        if (is_alone) is_pulled_up[signal] = drive == LOGIC_1;
        drive = is_pulled_up[signal] ? LOGIC_1 + WEAK : LOGIC_Z;
      }
      bridge_show(signal, drive, deltas_later);
    }
    int from = 2 * output_signals.size();
    for (Port *port : real_outputs) {
      double volts = 0;
      for (int bit = 0; bit < 64; bit++) set_bit(&volts, bit, bit_of(outputs, from++));
      bridge_show_volts(port, volts, deltas_later);
    }
  }
};

int main(int count, char **arguments) {
  VerilatedContext context;
  context.commandArgs(count, arguments);
  context.fatalOnError(false);
  context.threads(1);
  return Harness(context).run();
}
