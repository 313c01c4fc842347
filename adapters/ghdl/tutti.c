/*
 * The VPI module for GHDL. It parks in the last delta cycle of each time step. Each cycle in which ports change
 * becomes one of Tutti's deltas, so outputs keep their order.
 */
#define _GNU_SOURCE
#include <sys/wait.h>
#include <vpi_user.h>

#include "../../support/hdl/bridge.h"

static bool is_logic_signal(vpiHandle object) { return true; }
static bool is_static_scope(vpiHandle scope) { return true; }

#include "../../support/hdl/vpi-nodes.h"

static vpiHandle *port_objects;
static char *letters;
/* How many cycles have changed ports since it last parked. */
static int deltas_later;
static bool is_showing;

static PLI_INT32 park(p_cb_data data);

/* ---- Ports ---- */

/* GHDL 2 has no real values in VPI, so the wrapper carries them as the bits of a double. */
typedef union { double real; uint64_t bits; } Double;
enum { REAL_BITS = 64 };

static double real_of(vpiHandle object) {
  Double number = {.bits = 0};
  for (const char *letter = bits_of(object); *letter; letter++) number.bits = number.bits << 1 | (*letter == '1');
  return number.real;
}

static void put_real(vpiHandle object, double real) {
  char bits[REAL_BITS + 1] = {0};
  for (int bit = 0; bit < REAL_BITS; bit++) bits[bit] = '0' + ((Double){real}.bits >> (REAL_BITS - 1 - bit) & 1);
  put_bits(object, bits);
}

static void show_outputs(void) {
  bool changed = false;
  for (Source *source = sources; source < sources + source_count; source++) {
    if (source->is_stale) changed |= show_source(source, deltas_later);
  }
  deltas_later += changed;
}

static PLI_INT32 after_changes(p_cb_data data) {
  is_showing = false;
  show_outputs();
  return 0;
}

static PLI_INT32 on_change(p_cb_data data) {
  note_change(data);
  if (is_showing || is_off_tick()) return 0;
  is_showing = true;
  call_back(cbAfterDelay, 0, after_changes);
  return 0;
}

static bool has_stale_port(void) {
  for (int index = 0; index < bridge.port_count; index++) {
    if (bridge.ports[index].is_stale) return true;
  }
  return false;
}

static PLI_INT32 apply_inputs(p_cb_data data) {
  for (int index = 0; index < bridge.port_count; index++) {
    Port *port = &bridge.ports[index];
    if (!port->is_stale) continue;
    port->is_stale = false;
    if (port->is_real) {
      put_real(port_objects[index], port->volts);
      continue;
    }
    for (int bit = 0; bit < port->width; bit++) {
      int drive = port->given[bit];
      letters[bit] = (drive & (WEAK | CHARGE) ? "LHWZ" : "01XZ")[drive & LOGIC_Z];
    }
    letters[port->width] = 0;
    put_bits(port_objects[index], letters);
  }
  call_back(cbReadWriteSynch, 0, park);
  return 0;
}

/* ---- Time ---- */

/* The wake-ups that GHDL holds, the earliest last. It cannot cancel one, so none is made that need not be. */
static uint64_t *wake_ups;
static size_t wake_up_count;
/* In a scout, where it sends what it finds. */
static int scout_pipe = -1;

static PLI_INT32 do_nothing(p_cb_data data) { return 0; }

static PLI_INT32 on_time_step(p_cb_data data) {
  uint64_t now = now_units();
  if (scout_pipe >= 0) _exit(write(scout_pipe, &now, sizeof now) != sizeof now);
  if (wake_up_count > 0 && wake_ups[wake_up_count - 1] == now) wake_up_count--;
  mark_prints(tick_of(now));
  if (!is_off_tick()) bridge_arrive(tick_of(now));
  call_back(cbReadWriteSynch, 0, park);
  return 0;
}

static void wait_until(double tick) {
  uint64_t units = (uint64_t)tick * bridge.units_per_tick;
  if (wake_up_count == 0 || units < wake_ups[wake_up_count - 1]) {
    if (!(wake_ups = realloc(wake_ups, (wake_up_count + 1) * sizeof *wake_ups))) abort();
    wake_ups[wake_up_count++] = units;
    call_back(cbAfterDelay, units - now_units(), do_nothing);
  }
  call_back(cbNextSimTime, 0, on_time_step);
}

/*
 * VPI tells the time of the next event only by going there, and there is no way back. So a copy of the process goes,
 * with its files closed, and ends before anything happens there. Returns false in the copy.
 */
static bool scout(uint64_t *next_units) {
  enum { MOST_FILES = 256 };
  int ends[2];
  /* Too early is always safe. */
  *next_units = now_units() + 1;
  if (pipe(ends) != 0) return true;
  pid_t copy = fork();
  if (copy == 0) {
    scout_pipe = ends[1];
    for (int file = 0; file < MOST_FILES; file++) {
      if (file != scout_pipe) close(file);
    }
    call_back(cbNextSimTime, 0, on_time_step);
    return false;
  }
  close(ends[1]);
  uint64_t found;
  if (read(ends[0], &found, sizeof found) == sizeof found) *next_units = found == INT64_MAX ? NEVER : found;
  close(ends[0]);
  if (copy > 0) waitpid(copy, NULL, 0);
  return true;
}

static PLI_INT32 park(p_cb_data data) {
  if (is_off_tick()) {
    wait_until(tick_of(now_units()));
    return 0;
  }
  show_outputs();
  deltas_later = 0;
  for (uint64_t next_units = UNKNOWN;;) {
    if (has_stale_port()) {
      call_back(cbAfterDelay, 0, apply_inputs);
      return 0;
    }
    Action action = bridge_next(false, next_units);
    if (action == QUIT) exit(0);
    if (action == SCOUT && !scout(&next_units)) return 0;
    if (action == WAIT) {
      wait_until(bridge.wake_tick);
      return 0;
    }
  }
}

/* ---- Start and end ---- */

static PLI_INT32 on_end(p_cb_data data) {
  if (scout_pipe >= 0) _exit(0);
  if (!bridge.ports || bridge.has_quit) return 0;
  if (tick_of(now_units()) > bridge.now.tick) bridge_arrive(tick_of(now_units()));
  show_outputs();
  bridge_end(REPLY_ENDED, now_units());
  return 0;
}

static PLI_INT32 on_start(p_cb_data data) {
  vpiHandle root = vpi_scan(vpi_iterate(vpiModule, NULL)), top = vpi_handle_by_name("tutti_top", root);
  if (!top) top = root;
  describe_if_asked(top);
  bridge_start(vpi_get(vpiTimePrecision, NULL));
  port_objects = allocate(bridge.port_count, sizeof *port_objects);
  letters = allocate(bridge.port_bits, 1);
  /* An entity's ports are its first signals. A design with inouts sits in the wrapper of wrapper.ts. */
  vpiHandle signals = vpi_iterate(vpiNet, root);
  for (int index = 0; index < bridge.port_count; index++) {
    Port *port = &bridge.ports[index];
    vpiHandle shown = port_objects[index] = vpi_scan(signals);
    if (port->direction == PORT_INOUT) {
      char name[32];
      snprintf(name, sizeof name, "tutti_own_%d", index);
      shown = vpi_handle_by_name(name, root);
    }
    if (port->direction != PORT_INPUT && port->width > 0) add_source(shown, port, on_change);
  }
  add_watched_sources(top, on_change);
  call_back(cbAfterDelay, 0, apply_inputs);
  return 0;
}

static void register_all(void) {
  call_back(cbStartOfSimulation, 0, on_start);
  call_back(cbEndOfSimulation, 0, on_end);
}

void (*vlog_startup_routines[])(void) = {register_all, NULL};
