/*
 * The child's half of bridge.ts, as C that is also C++: the messages, and the choice of the next instant.
 *
 * A simulator parks whenever it has settled. It then shows its outputs with bridge_show, and bridge_next tells it what
 * to do, after as many exchanges with Tutti as that takes. Messages are doubles, which hold any tick exactly.
 */
#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { REQUESTS = 3, REPLIES = 4, MAX_DELTAS = 10000 };
/* Callbacks that wait for a time step to settle run at multiples of this delta, so that other blocks settle first. */
enum { DELTAS_PER_SYNC = 32 };
enum { LOGIC_0, LOGIC_1, LOGIC_X, LOGIC_Z, WEAK = 4, CHARGE = 8, ZERO_OR_Z = 16, ONE_OR_Z = 32 };
enum { PORT_INPUT, PORT_OUTPUT, PORT_INOUT };
enum { START_AS_STATE, START_FROM_0, START_FROM_1 };
enum { REPLY_PARKED, REPLY_ENDED, REPLY_OSCILLATES };

typedef enum {
  SETTLE,     /* Apply the stale ports, within the same delta. */
  NEXT_DELTA, /* Apply them together with the pending updates. */
  WAIT,       /* Let time pass, up to bridge.wake_tick at most, and call bridge_arrive. */
  SCOUT,      /* Find the time of the next event, and ask again. */
  QUIT,
} Action;

/* As the time of the next event, in the simulator's units. */
#define NEVER UINT64_MAX
#define UNKNOWN (UINT64_MAX - 1)

/* Answering this often lets Tutti show progress, and tell a slow design from a stuck one. */
#define BATCH_SECONDS 0.2
/* A netlist's share of a cycle is often over sooner than a sleeping process can wake. */
#define SPIN_SECONDS 0.0002
enum { MOST_SKIPPED_SPINS = 500 };

typedef struct { double tick, delta; } Instant;
typedef struct { Instant at; double signal, value, slope; } Change;
typedef struct { Change *items; size_t head, count, room; } Changes;
typedef struct { Instant limit; double stop_at_output, budget, wants_next, input_count; } Request;
typedef struct { double status; Instant reached, next; double last_tick, has_printed, was_off_tick, change_count; } Reply;

typedef struct {
  int direction, width, start, first_signal;
  bool is_shared, is_stale, is_real;
  uint8_t *given; /* What the outside drives, leftmost bit first. */
  double volts;   /* Of a real port: the latest sample of an input, or what an output has shown. */
  Change line;    /* What a real input follows. */
} Port;

typedef struct { int node, offset; } Watch;

static struct {
  int port_count, port_bits, watch_count;
  Port *ports;
  Watch *watches;
  int *port_of_bit;
  int *stale_ports, stale_count; /* Kept only if the simulator provides the list. */
  bool *is_shared, never_waits, has_reals;
  double step_volts, sample_tick;
  uint64_t units_per_tick;

  Request request;
  Instant now; /* The last instant opened. */
  double wake_tick, work, batch_start;
  int rounds; /* Of this tick. */
  bool port_changed, was_off_tick, has_quit, awaits_sync, spins, inouts_start_unknown;
  Changes inputs, outputs, held;
  uint8_t *shown;
  Instant *shown_at;
} bridge;

static void *allocate(size_t count, size_t size) {
  void *memory = calloc(count + 1, size);
  if (!memory) abort();
  return memory;
}

static Change *extend(Changes *changes, size_t count) {
  if (changes->count + count > changes->room) {
    changes->room = 2 * (changes->count + count);
    changes->items = (Change *)realloc(changes->items, changes->room * sizeof(Change));
    if (!changes->items) abort();
  }
  changes->count += count;
  return changes->items + changes->count - count;
}

static Instant instant(double tick, double delta) {
  Instant made = {tick, delta};
  return made;
}

static bool precedes(Instant one, Instant other) {
  return one.tick < other.tick || (one.tick == other.tick && one.delta < other.delta);
}

static Instant earlier(Instant one, Instant other) { return precedes(other, one) ? other : one; }

static double clock_seconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

/* ---- Prints ---- */

enum { PRINT_BUFFER_BYTES = 1 << 13 };
/* On the heap, since vvp unloads its modules before stdout is flushed. */
static char *print_buffer;

/* Leaves the tick in stdout's buffer, where it goes out ahead of the next line, if there is one. */
static void mark_prints(double tick) {
  enum { LENGTH = 18 };
  static char mark[LENGTH];
  if (__fpending(stdout) == LENGTH && memcmp(print_buffer, mark, LENGTH) == 0) __fpurge(stdout);
  uint64_t rest = (uint64_t)tick;
  for (int place = LENGTH - 2; place > 0; place--, rest /= 10) mark[place] = (char)('0' + rest % 10);
  mark[0] = '\x1e';
  mark[LENGTH - 1] = '\x1f';
  fwrite(mark, 1, LENGTH, stdout);
}

/* ---- Messages ---- */

static bool receive(void *into, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t count = read(REQUESTS, (char *)into + done, size - done);
    if (count > 0) done += count;
    else if (count == 0 || errno != EINTR) return false;
  }
  return true;
}

static double receive_number(void) {
  double number;
  if (!receive(&number, sizeof number)) _exit(0);
  return number;
}

static void transmit(const void *from, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t count = write(REPLIES, (const char *)from + done, size - done);
    if (count > 0) done += count;
    else if (errno != EINTR) _exit(0);
  }
}

/* Each wait that is in vain, as on a busy machine, makes it sleep at once for more of the next. */
static void spin_for_request(void) {
  static int penalty, skipped;
  if (skipped++ < penalty) return;
  skipped = 0;
  struct pollfd requests = {REQUESTS, POLLIN, 0};
  double deadline = clock_seconds() + SPIN_SECONDS;
  while (poll(&requests, 1, 0) == 0) {
    if (clock_seconds() < deadline) continue;
    if (penalty < MOST_SKIPPED_SPINS) penalty = 2 * penalty + 1;
    return;
  }
  penalty /= 2;
}

static bool receive_request(void) {
  Changes *inputs = &bridge.inputs;
  if (inputs->head > inputs->count / 2) {
    inputs->count -= inputs->head;
    memmove(inputs->items, inputs->items + inputs->head, inputs->count * sizeof(Change));
    inputs->head = 0;
  }
  if (bridge.spins) spin_for_request();
  if (!receive(&bridge.request, sizeof bridge.request)) return false;
  size_t count = (size_t)bridge.request.input_count;
  bridge.work = 0;
  bridge.port_changed = false;
  bridge.batch_start = clock_seconds();
  return receive(extend(inputs, count), count * sizeof(Change));
}

static void send_reply(int status, Instant reached, Instant next) {
  int unread = 1;
  ioctl(STDOUT_FILENO, FIONREAD, &unread);
  Reply reply = {(double)status, reached, next, bridge.now.tick, (double)(unread > 0),
                 (double)bridge.was_off_tick, (double)bridge.outputs.count};
  transmit(&reply, sizeof reply);
  transmit(bridge.outputs.items, bridge.outputs.count * sizeof(Change));
  bridge.outputs.count = 0;
}

/* ---- Instants ---- */

static bool is_first_instant(void) { return bridge.now.tick == 0 && bridge.now.delta == 0; }

static void send_change(Change change) {
  *extend(&bridge.outputs, 1) = change;
  if (change.signal < bridge.port_bits) bridge.port_changed = true;
  bridge.work++;
}

static Instant next_queued(void) {
  Changes *inputs = &bridge.inputs;
  return inputs->head < inputs->count ? inputs->items[inputs->head].at : instant(INFINITY, 0);
}

static Instant next_input(void) { return earlier(next_queued(), instant(bridge.sample_tick, 0)); }

/* Gives the real inputs their present voltages, and plans to do so again before any has moved by more than a step. */
static void sample_voltages(double tick) {
  bridge.sample_tick = INFINITY;
  for (Port *port = bridge.ports; port < bridge.ports + bridge.port_count; port++) {
    if (!port->is_real || port->direction != PORT_INPUT) continue;
    double slope = port->line.slope, volts = port->line.value + slope * (tick - port->line.at.tick);
    port->is_stale |= volts != port->volts;
    port->volts = volts;
    double ticks = slope == 0 ? INFINITY : bridge.step_volts / (slope < 0 ? -slope : slope);
    if (ticks < bridge.sample_tick - tick && ticks < 0x1p53) bridge.sample_tick = tick + (ticks < 1 ? 1 : (int64_t)ticks);
  }
}

static void open_instant(Instant at) {
  bridge.now = at;
  bridge.work++;
  /* With any other input too, so that a clock samples the exact voltage. */
  bool samples = bridge.has_reals && !precedes(at, next_input());
  while (!precedes(at, next_queued())) {
    Change *input = &bridge.inputs.items[bridge.inputs.head++];
    Port *port = &bridge.ports[bridge.port_of_bit[(int)input->signal]];
    if (port->is_real) {
      port->line = *input;
    } else {
      port->given[(int)input->signal - port->first_signal] = (uint8_t)input->value;
      if (bridge.stale_ports && !port->is_stale) bridge.stale_ports[bridge.stale_count++] = (int)(port - bridge.ports);
      port->is_stale = true;
    }
  }
  if (samples) sample_voltages(at.tick);
  size_t kept = 0;
  for (size_t index = 0; index < bridge.held.count; index++) {
    Change change = bridge.held.items[index];
    if (precedes(at, change.at)) bridge.held.items[kept++] = change;
    else send_change(change);
  }
  bridge.held.count = kept;
}

/* An event between two ticks belongs to the later. */
static double tick_of(uint64_t units) {
  if (units == NEVER) return INFINITY;
  return (double)(units / bridge.units_per_tick + (units % bridge.units_per_tick != 0));
}

/* Reads the set-up and opens the first instant. `precision` is the simulator's unit, as a power of ten seconds. */
static void bridge_start(int precision) {
  fcntl(REQUESTS, F_SETFD, FD_CLOEXEC);
  fcntl(REPLIES, F_SETFD, FD_CLOEXEC);
  fflush(stdout);
  print_buffer = (char *)allocate(PRINT_BUFFER_BYTES, 1);
  setvbuf(stdout, print_buffer, _IOLBF, PRINT_BUFFER_BYTES);
  bridge.units_per_tick = (uint64_t)receive_number();
  for (int power = -15; power < precision; power++) bridge.units_per_tick /= 10;
  bridge.never_waits = receive_number() != 0;
  bridge.step_volts = receive_number();
  bridge.sample_tick = INFINITY;

  bridge.port_count = (int)receive_number();
  bridge.ports = (Port *)allocate(bridge.port_count, sizeof(Port));
  for (Port *port = bridge.ports; port < bridge.ports + bridge.port_count; port++) {
    port->direction = (int)receive_number();
    port->width = (int)receive_number();
    port->start = (int)receive_number();
    bridge.has_reals |= port->is_real = receive_number() != 0;
    port->first_signal = bridge.port_bits;
    port->given = (uint8_t *)allocate(port->width, 1);
    memset(port->given, port->direction == PORT_INOUT && !bridge.inouts_start_unknown ? LOGIC_Z : LOGIC_X, port->width);
    port->is_stale = port->direction == PORT_INOUT;
    bridge.port_bits += port->width;
  }
  bridge.port_of_bit = (int *)allocate(bridge.port_bits, sizeof(int));
  for (int index = 0, bit = 0; index < bridge.port_count; index++) {
    for (int left = bridge.ports[index].width; left > 0; left--) bridge.port_of_bit[bit++] = index;
  }
  bridge.is_shared = (bool *)allocate(bridge.port_bits, sizeof(bool));
  for (int left = (int)receive_number(); left > 0; left--) {
    int bit = (int)receive_number();
    bridge.is_shared[bit] = bridge.ports[bridge.port_of_bit[bit]].is_shared = true;
  }
  bridge.watch_count = (int)receive_number();
  bridge.watches = (Watch *)allocate(bridge.watch_count, sizeof(Watch));
  for (Watch *watch = bridge.watches; watch < bridge.watches + bridge.watch_count; watch++) {
    watch->node = (int)receive_number();
    watch->offset = (int)receive_number();
  }

  int signals = bridge.port_bits + bridge.watch_count;
  bridge.shown = (uint8_t *)memset(allocate(signals, 1), LOGIC_X, signals);
  bridge.shown_at = (Instant *)allocate(signals, sizeof(Instant));
  if (!receive_request()) _exit(0);
  open_instant(instant(0, 0));
}

static void show_change(int signal, double value, int deltas_later) {
  /* All that settles in the first instant is initial state. */
  Instant at = instant(bridge.now.tick, is_first_instant() ? 0 : bridge.now.delta + deltas_later);
  if (precedes(at, bridge.shown_at[signal])) at = bridge.shown_at[signal];
  bridge.shown_at[signal] = at;
  Change change = {at, (double)signal, value, 0};
  if (precedes(bridge.now, at)) *extend(&bridge.held, 1) = change;
  else send_change(change);
}

/* Gives a signal's drive, `deltas_later` than now. Returns whether that is a change. */
static bool bridge_show(int signal, int drive, int deltas_later) {
  if (signal >= bridge.port_bits || !bridge.is_shared[signal]) drive &= LOGIC_Z;
  if (bridge.shown[signal] == drive) return false;
  bridge.shown[signal] = (uint8_t)drive;
  show_change(signal, drive, deltas_later);
  return true;
}

/* The same for a real output. */
static bool bridge_show_volts(Port *port, double volts, int deltas_later) {
  if (memcmp(&port->volts, &volts, sizeof volts) == 0) return false;
  show_change(port->first_signal, port->volts = volts, deltas_later);
  return true;
}

static void bridge_arrive(double tick) {
  bridge.rounds = 0;
  open_instant(instant(tick, 0));
}

/* The simulation is over, by the design's own wish or by a fault. */
static void bridge_end(int status, uint64_t now_units) {
  if (bridge.has_quit) return;
  bridge.has_quit = true;
  if (tick_of(now_units) > bridge.now.tick) bridge.now = instant(tick_of(now_units), 0);
  for (size_t index = 0; index < bridge.held.count; index++) {
    bridge.held.items[index].at = bridge.now;
    send_change(bridge.held.items[index]);
  }
  send_reply(status, bridge.now, instant(INFINITY, 0));
}

static Action take_step(Instant step) {
  if (step.tick > bridge.now.tick) {
    if (step.tick > (double)(INT64_MAX / 2 / bridge.units_per_tick)) {
      fputs("the run is too long for the simulator's 64-bit time at this precision\n", stderr);
      _exit(1);
    }
    bridge.wake_tick = step.tick;
    return WAIT;
  }
  bool is_same_delta = step.delta == bridge.now.delta;
  open_instant(step);
  return is_same_delta ? SETTLE : NEXT_DELTA;
}

/* `has_updates` tells of non-blocking updates that wait in this time step; `next_units` of the next time step. */
static Action bridge_next(bool has_updates, uint64_t next_units) {
  const Request *request = &bridge.request;
  if (has_updates && ++bridge.rounds > MAX_DELTAS) bridge_end(REPLY_OSCILLATES, 0);
  if (bridge.has_quit) return QUIT;
  if (has_updates && is_first_instant()) return NEXT_DELTA;
  if (bridge.never_waits) next_units = NEVER;

  for (;;) {
    Instant now = bridge.now, after = instant(now.tick, now.delta + 1);
    Instant next = has_updates || bridge.held.count > 0 ? earlier(next_input(), after) : next_input();
    if (bridge.awaits_sync) next = earlier(next, instant(now.tick, ((int)now.delta / DELTAS_PER_SYNC + 1) * DELTAS_PER_SYNC));
    Instant step = next;
    if (next.tick > now.tick && next_units == UNKNOWN) {
      if (request->wants_next) return SCOUT;
      /* It may run to the last tick before the limit, and will park at each of its own events on the way. */
      double last_tick = request->limit.tick - (request->limit.delta == 0);
      if (last_tick > now.tick) step = earlier(next, instant(last_tick, 0));
      next.tick = NAN;
    } else if (next.tick > now.tick) {
      step = next = earlier(next, instant(tick_of(next_units), 0));
    }

    Instant reached = request->limit;
    if (request->stop_at_output && bridge.port_changed) {
      reached = now;
    } else if (precedes(step, request->limit)) {
      bool is_spent = bridge.work >= request->budget || clock_seconds() > bridge.batch_start + BATCH_SECONDS;
      if (bridge.work == 0 || !is_spent) return take_step(step);
      reached = after;
    }
    send_reply(REPLY_PARKED, reached, next);
    if (!receive_request()) {
      bridge.has_quit = true;
      return QUIT;
    }
  }
}
