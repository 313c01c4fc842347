/*
 * The VPI module for vvp. A thread in the wrapper (wrapper.ts) parks it after the active events of each round and
 * before its non-blocking updates, so that one round of updates is one delta.
 */
#define _GNU_SOURCE
#include <link.h>
#include <sv_vpi_user.h>

#include "../../support/hdl/bridge.h"

static bool is_logic_signal(vpiHandle object) {
  int type = vpi_get(vpiType, object);
  return type == vpiNet || type == vpiReg || type == vpiIntegerVar || type == vpiBitVar || type == vpiByteVar ||
         type == vpiShortIntVar || type == vpiIntVar || type == vpiLongIntVar;
}

static bool is_static_scope(vpiHandle scope) {
  int type = vpi_get(vpiType, scope);
  return type != vpiFunction && type != vpiTask && vpi_get(vpiAutomatic, scope) != 1;
}

#include "../../support/hdl/vpi-nodes.h"
#include "hosted.h"

/* ---- The event queue ---- */

/*
 * VPI cannot tell when the next event is due, and without that a loop would creep a tick at a time. So we read vvp's
 * own list of time steps, and never write to it. We find it, and check this layout, by three events that we put in it.
 */
typedef struct TimeStep {
  uint64_t delay; /* From the step before. */
  void *start, *active, *inactive, *updates, *read_write, *read_only, *ended_threads;
  struct TimeStep *next;
} TimeStep;

/* Later than any run. */
#define FIRST_LANDMARK (((uint64_t)1 << 63) + 0x7475747469)
#define LANDMARK_GAP 0x697474757421

static TimeStep *volatile *time_steps;

static PLI_INT32 do_nothing(p_cb_data data) { return 0; }

/* Whether a step has events in just these places. */
static bool has_queues(const TimeStep *step, bool is_active, bool is_synchronising) {
  if (step->start || step->inactive || step->updates || step->ended_threads) return false;
  return !!step->active == is_active && !!step->read_write == is_synchronising && !!step->read_only == is_synchronising;
}

static int search_program(struct dl_phdr_info *program, size_t size, void *unused) {
  for (const ElfW(Phdr) *segment = program->dlpi_phdr; segment < program->dlpi_phdr + program->dlpi_phnum; segment++) {
    if (segment->p_type != PT_LOAD || !(segment->p_flags & PF_W)) continue;
    uintptr_t from = program->dlpi_addr + segment->p_vaddr, to = from + segment->p_memsz;
    from += -from % sizeof(void *);
#define IS_INSIDE(step) ((uintptr_t)(step) >= from && (uintptr_t)(step) <= to - sizeof(TimeStep) && (uintptr_t)(step) % sizeof(void *) == 0)
    for (TimeStep **word = (TimeStep **)from; (uintptr_t)(word + 1) <= to; word++) {
      TimeStep *first = *word;
      if (!IS_INSIDE(first) || first->delay != FIRST_LANDMARK || !IS_INSIDE(first->next)) continue;
      TimeStep *second = first->next;
      if (second->delay != LANDMARK_GAP || second->next) continue;
      if (!has_queues(first, true, false) || !has_queues(second, false, true)) continue;
      time_steps = word;
      return 1;
    }
  }
  return 0;
}

static void find_time_steps(void) {
  call_back(cbAfterDelay, FIRST_LANDMARK, do_nothing);
  call_back(cbReadWriteSynch, FIRST_LANDMARK + LANDMARK_GAP, do_nothing);
  call_back(cbReadOnlySynch, FIRST_LANDMARK + LANDMARK_GAP, do_nothing);
  if (dl_iterate_phdr(search_program, NULL)) return;
  fputs("Tutti does not know the event queue of this build of vvp; \"tutti doctor\" names the versions tested\n", stderr);
  _exit(1);
}

static uint64_t next_event_units(const TimeStep *step) {
  uint64_t now = now_units();
  /* $strobe and $monitor print only as the step is left, and cocotb may then set a timer. A bench's lines can wait. */
  if (step->read_only && hosting != HOSTED_BENCH) return now + 1;
  return now + step->next->delay >= FIRST_LANDMARK ? NEVER : now + step->next->delay;
}

/* ---- Ports ---- */

enum { STRENGTHS = 3 };

/* For each port, the wrapper's registers that drive it: one for an input, one for each strength for an inout. */
static vpiHandle (*drivers)[STRENGTHS];
static char *letters;
static vpiHandle wrapper, span, marker;
static Action action = SETTLE;

static vpiHandle in_wrapper(const char *format, int port, int strength) {
  char name[48];
  snprintf(name, sizeof name, format, port, strength);
  return vpi_handle_by_name(name, wrapper);
}

static double real_of(vpiHandle object) {
  s_vpi_value value = {.format = vpiRealVal};
  vpi_get_value(object, &value);
  return value.value.real;
}

static void apply_voltages(void) {
  for (int index = 0; index < bridge.port_count; index++) {
    Port *port = &bridge.ports[index];
    if (!port->is_real || !port->is_stale) continue;
    port->is_stale = false;
    vpi_put_value(drivers[index][0], &(s_vpi_value){.format = vpiRealVal, .value.real = port->volts}, NULL, vpiNoDelay);
  }
}

static void apply_port(int index) {
  Port *port = &bridge.ports[index];
  port->is_stale = false;
  bool is_inout = port->direction == PORT_INOUT;
  for (int strength = 0; strength < STRENGTHS && drivers[index][strength]; strength++) {
    for (int bit = 0; bit < port->width; bit++) {
      int drive = port->given[bit];
      letters[bit] = is_inout && drive / WEAK % 4 != strength ? 'z' : "01xz"[drive & LOGIC_Z];
    }
    letters[port->width] = 0;
    put_bits(drivers[index][strength], letters);
  }
}

static void apply_inputs(bool only_state) {
  /* These come first, so that what follows from them runs ahead of what a clock wakes. */
  if (bridge.has_reals && !only_state) apply_voltages();
  is_applying = true;
  if (bridge.stale_ports) {
    for (int place = 0; place < bridge.stale_count; place++) apply_port(bridge.stale_ports[place]);
    bridge.stale_count = 0;
  } else {
    for (int index = 0; index < bridge.port_count; index++) {
      Port *port = &bridge.ports[index];
      if (port->is_stale && (!only_state || port->start == START_AS_STATE)) apply_port(index);
    }
  }
  is_applying = false;
}

static int drive_of_strength(s_vpi_strengthval net) {
  int strongest = net.s0 | net.s1;
  int strength = strongest >= vpiStrongDrive ? 0 : strongest & (vpiPullDrive | vpiWeakDrive) ? WEAK : CHARGE;
  if (net.logic == vpiZ) return LOGIC_Z;
  if (net.logic != vpiX) return (net.logic == vpi1 ? LOGIC_1 : LOGIC_0) + strength;
  return LOGIC_X + strength + (net.s1 == vpiHiZ ? ZERO_OR_Z : net.s0 == vpiHiZ ? ONE_OR_Z : 0);
}

/* The design's own share in a net that the outside drives too, from the net's value and a count of its drivers. */
static int own_drive(int net, int outside, unsigned drivers_at[4], int before) {
  int level = net & LOGIC_Z, outside_level = outside & LOGIC_Z;
  drivers_at[outside_level]--;
  bool has_0 = drivers_at[LOGIC_0] > 0, has_1 = drivers_at[LOGIC_1] > 0, has_x = drivers_at[LOGIC_X] > 0;
  /* With no driver of its own, only a force or a deposit can make the net differ. */
  if (!has_0 && !has_1 && !has_x) return level == outside_level ? LOGIC_Z : net;
  int net_strength = net & (WEAK | CHARGE), outside_strength = outside & (WEAK | CHARGE);
  if (net_strength < outside_strength) return net;
  if (level != LOGIC_X) {
    if (drivers_at[level] == 0) return (has_x ? LOGIC_X : !level) + WEAK;
    /* Both agree, so the net hides how strong the design's drive is. */
    bool is_pull = before == level + WEAK && drivers_at[level] == 1;
    return level + (is_pull ? WEAK : net_strength);
  }
  if (has_x) return LOGIC_X + net_strength;
  if (outside_level != LOGIC_X) return !outside_level + net_strength;
  if (has_0 && has_1) return before == LOGIC_0 + WEAK ? LOGIC_1 : before == LOGIC_1 + WEAK ? LOGIC_0 : before;
  return (before & LOGIC_Z) == has_1 ? before : has_1 + net_strength;
}

static void show_shared(Source *source) {
  Port *port = source->port;
  s_vpi_value value = {.format = vpiStrengthVal};
  vpi_get_value(source->object, &value);
  for (int bit = 0; bit < port->width; bit++) {
    int from_right = port->width - 1 - bit, signal = port->first_signal + bit;
    int drive = drive_of_strength(value.value.strength[from_right]);
    if (port->direction == PORT_INOUT && port->given[bit] != LOGIC_Z) {
      unsigned drivers_at[4];
      vpip_count_drivers(source->object, from_right, drivers_at);
      drive = own_drive(drive, port->given[bit], drivers_at, bridge.shown[signal]);
    }
    bridge_show(signal, drive, 0);
  }
}

static void show_outputs(void) {
  for (Source *source = sources; source < sources + source_count; source++) {
    /* A drive can change while its net does not. */
    if (source->port && source->port->is_shared) show_shared(source);
    else if (source->is_stale) show_source(source, 0);
  }
}

/* ---- The wrapper's thread ---- */

static PLI_INT32 on_change(p_cb_data data) {
  note_change(data);
  return 0;
}

/* Runs among the non-blocking updates, so that inputs land with them, before any process that they wake. */
static PLI_INT32 on_marker(p_cb_data data) {
  if (action == NEXT_DELTA) apply_inputs(false);
  return 0;
}

static PLI_INT32 on_synchronised(p_cb_data data) {
  put_bits(marker, bits_of(marker)[0] == '0' ? "1" : "0");
  return 0;
}

static PLI_INT32 on_time_step(p_cb_data data) {
  mark_prints(bridge.wake_tick);
  return 0;
}

static PLI_INT32 apply(PLI_BYTE8 *unused) {
  if (action == WAIT) bridge_arrive(bridge.wake_tick);
  action = SETTLE;
  apply_inputs(false);
  return 0;
}

/* After $finish, vvp ends a thread at its next system task. This one keeps the thread from parking then. */
static PLI_INT32 check_alive(PLI_BYTE8 *unused) { return 0; }

static PLI_INT32 park(PLI_BYTE8 *unused) {
  const TimeStep *step = *time_steps;
  bool synchronises = false;
  if (!step->active && !step->inactive) {
    show_outputs();
    bridge.awaits_sync = step->read_write && !step->updates;
    action = bridge_next(step->updates != NULL, next_event_units(step));
    synchronises = action == NEXT_DELTA && bridge.awaits_sync && (int)bridge.now.delta % DELTAS_PER_SYNC == 0;
  }
  if (synchronises) call_back(cbReadWriteSynch, 0, on_synchronised);
  if (action == QUIT) vpi_control(vpiFinish, 0);
  if (action == WAIT) call_back(cbNextSimTime, 0, on_time_step);
  uint64_t ticks = action == WAIT ? (uint64_t)(bridge.wake_tick - bridge.now.tick) : action == NEXT_DELTA ? NEVER - synchronises : 0;
  s_vpi_vecval words[] = {{.aval = (PLI_INT32)ticks}, {.aval = (PLI_INT32)(ticks >> 32)}};
  vpi_put_value(span, &(s_vpi_value){.format = vpiVectorVal, .value.vector = words}, NULL, vpiNoDelay);
  return 0;
}

static PLI_INT32 on_end(p_cb_data data) {
  complain_of_unmade_calls();
  if (!bridge.ports || bridge.has_quit) return 0;
  if (tick_of(now_units()) > bridge.now.tick) bridge_arrive(tick_of(now_units()));
  show_outputs();
  bridge_end(REPLY_ENDED, now_units());
  return 0;
}

static vpiHandle find_top(void) {
  vpiHandle scope, all = vpi_iterate(vpiInternalScope, wrapper);
  while ((scope = vpi_scan(all)) && vpi_get(vpiType, scope) != vpiModule) continue;
  return scope;
}

/* Runs when processes that wait for levels have begun and those that wait for edges have not: clocks are set here. */
static PLI_INT32 on_start(p_cb_data data) {
  wrapper = vpi_handle_by_name("tutti", NULL);
  if (!hosting) describe_if_asked(find_top());
  /* What a netlist drives is x until it says otherwise. */
  bridge.inouts_start_unknown = hosting != NOT_HOSTED;
  bridge_start(vpi_get(vpiTimePrecision, NULL));
  bridge.spins = hosting == HOSTED_BENCH && sysconf(_SC_NPROCESSORS_ONLN) > 1;
  span = vpi_handle_by_name("tutti_span", wrapper);
  marker = vpi_handle_by_name("tutti_marker", wrapper);
  call_on_change(marker, on_marker, NULL);
  drivers = allocate(bridge.port_count, sizeof *drivers);
  letters = allocate(bridge.port_bits, 1);
  for (int index = 0; index < bridge.port_count; index++) {
    Port *port = &bridge.ports[index];
    int count = port->direction == PORT_INOUT ? STRENGTHS : port->direction == PORT_INPUT;
    if (hosting && port->start == START_AS_STATE) {
      /* The net is only shown, and needs no driver. */
      call_on_change(drivers[index][0] = bound[index], on_shown_change, port);
      continue;
    }
    for (int strength = 0; strength < count; strength++) {
      drivers[index][strength] = in_wrapper("tutti_drive_%d_%d", index, strength);
    }
    if (port->direction != PORT_INPUT) add_source(hosting ? bound[index] : in_wrapper("tutti_port_%d", index, 0), port, on_change);
  }
  if (hosting) {
    /* The z of an undriven net has yet to reach it. The wrapper's first turn comes after that. */
    is_applying = true;
    bridge.stale_ports = allocate(bridge.port_count, sizeof(int));
    for (int index = 0; index < bridge.port_count; index++) {
      Port *port = &bridge.ports[index];
      if ((port->is_stale |= port->start == START_AS_STATE)) bridge.stale_ports[bridge.stale_count++] = index;
    }
  } else {
    add_watched_sources(find_top(), on_change);
    apply_inputs(true);
  }
  return 0;
}

static void register_all(void) {
  register_hosted();
  if (hosting >= REHEARSAL) return;
  find_time_steps();
  call_back(cbAfterDelay, 0, on_start);
  call_back(cbEndOfSimulation, 0, on_end);
  vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysTask, .tfname = "$tutti_apply", .calltf = apply});
  vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysTask, .tfname = "$tutti_check_alive", .calltf = check_alive});
  vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysTask, .tfname = "$tutti_park", .calltf = park});
}

void (*vlog_startup_routines[])(void) = {register_all, NULL};
