/* What the VPI modules share: time, callbacks, and the signals inside a design, which are numbered by one walk. */

typedef PLI_INT32 (*Callback)(p_cb_data);

static uint64_t now_units(void) {
  s_vpi_time time = {.type = vpiSimTime};
  vpi_get_time(NULL, &time);
  return (uint64_t)time.high << 32 | (uint32_t)time.low;
}

static bool is_off_tick(void) { return bridge.units_per_tick > 1 && now_units() % bridge.units_per_tick != 0; }

static void call_back(int reason, uint64_t delay, Callback routine) {
  static s_vpi_time time = {.type = vpiSimTime};
  time.high = delay >> 32;
  time.low = (uint32_t)delay;
  vpi_register_cb(&(s_cb_data){.reason = reason, .cb_rtn = routine, .time = &time});
}

static void call_on_change(vpiHandle object, Callback routine, void *data) {
  static s_vpi_time time = {.type = vpiSuppressTime};
  /* No value is asked for. GHDL 5 would try to fill in even one of the format vpiSuppressVal, and complain. */
  vpi_register_cb(
      &(s_cb_data){.reason = cbValueChange, .cb_rtn = routine, .obj = object, .time = &time, .user_data = data});
}

static const char *bits_of(vpiHandle object) {
  s_vpi_value value = {.format = vpiBinStrVal};
  vpi_get_value(object, &value);
  return value.value.str;
}

static void put_bits(vpiHandle object, char *bits) {
  vpi_put_value(object, &(s_vpi_value){.format = vpiBinStrVal, .value.str = bits}, NULL, vpiNoDelay);
}

/* Takes the letters of Verilog and of std_logic. */
static int drive_of_letter(char letter) {
  switch (letter) {
    case '0': return LOGIC_0;
    case '1': return LOGIC_1;
    case 'z': case 'Z': return LOGIC_Z;
    case 'L': return LOGIC_0 + WEAK;
    case 'H': return LOGIC_1 + WEAK;
    case 'W': return LOGIC_X + WEAK;
    default: return LOGIC_X;
  }
}

/* A port or an inner signal, whose changes go to Tutti. */
typedef struct {
  vpiHandle object;
  Port *port;
  bool is_stale;
  int *watches, watch_count;
} Source;

static Source *sources;
static int source_count;
static vpiHandle *nodes;
static int node_count;

static int range_end(vpiHandle object, int end) {
  s_vpi_value value = {.format = vpiIntVal};
  vpiHandle expression = vpi_handle(end, object);
  if (expression) vpi_get_value(expression, &value);
  return value.value.integer;
}

/* With `describes`, prints the lines that nodes.ts reads. */
static void walk(vpiHandle scope, bool describes) {
  static const int kinds[] = {vpiNet, vpiReg, vpiVariables};
  vpiHandle object;
  for (int kind = 0; kind < 3; kind++) {
    for (vpiHandle all = vpi_iterate(kinds[kind], scope); all && (object = vpi_scan(all));) {
      if (!is_logic_signal(object)) continue;
      if (node_count % 1024 == 0 && !(nodes = realloc(nodes, (node_count + 1024) * sizeof *nodes))) abort();
      nodes[node_count++] = object;
      if (!describes) continue;
      int width = vpi_get(vpiSize, object), left = range_end(object, vpiLeftRange), right = range_end(object, vpiRightRange);
      printf("\x1enode %d %d %d %d %s\n", width, vpi_get(vpiVector, object), left, right, vpi_get_str(vpiName, object));
    }
  }
  for (vpiHandle all = vpi_iterate(vpiInternalScope, scope); all && (object = vpi_scan(all));) {
    if (!is_static_scope(object)) continue;
    if (describes) printf("\x1e" "enter %s\n", vpi_get_str(vpiName, object));
    walk(object, describes);
    if (describes) puts("\x1eleave");
  }
}

static void describe_if_asked(vpiHandle top) {
  if (!getenv("TUTTI_DESCRIBE")) return;
  putchar('\n');
  walk(top, true);
  fflush(stdout);
  _exit(0);
}

static Source *add_source(vpiHandle object, Port *port, Callback on_change) {
  if (!sources) sources = allocate(bridge.port_count + bridge.watch_count, sizeof(Source));
  Source *source = &sources[source_count++];
  *source = (Source){.object = object, .port = port, .is_stale = true};
  call_on_change(object, on_change, source);
  return source;
}

static void add_watched_sources(vpiHandle top, Callback on_change) {
  if (bridge.watch_count == 0) return;
  walk(top, false);
  Source **source_of = allocate(node_count, sizeof(Source *));
  for (int watch = 0; watch < bridge.watch_count; watch++) {
    int node = bridge.watches[watch].node;
    Source *source = source_of[node] ? source_of[node] : (source_of[node] = add_source(nodes[node], NULL, on_change));
    if (!(source->watches = realloc(source->watches, (source->watch_count + 1) * sizeof(int)))) abort();
    source->watches[source->watch_count++] = watch;
  }
  free(source_of);
}

static void note_change(p_cb_data data) {
  Source *source = (Source *)data->user_data;
  source->is_stale = true;
  if (source->port && is_off_tick()) bridge.was_off_tick = true;
}

/* Each module has its own way. */
static double real_of(vpiHandle object);

/* Returns whether a port changed. */
static bool show_source(Source *source, int deltas_later) {
  source->is_stale = false;
  if (source->port && source->port->is_real) return bridge_show_volts(source->port, real_of(source->object), deltas_later);
  const char *bits = bits_of(source->object);
  bool changed = false;
  for (int bit = 0; source->port && bit < source->port->width; bit++) {
    changed |= bridge_show(source->port->first_signal + bit, drive_of_letter(bits[bit]), deltas_later);
  }
  for (int *watch = source->watches; watch < source->watches + source->watch_count; watch++) {
    bridge_show(bridge.port_bits + *watch, drive_of_letter(bits[bridge.watches[*watch].offset]), deltas_later);
  }
  return changed;
}
