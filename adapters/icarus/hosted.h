/* For code whose netlists run on gates: its ports are nets anywhere in its hierarchy. See hosting.ts. */

/* What TUTTI_HOSTED says. */
static enum { NOT_HOSTED, HOSTED_MACROS, HOSTED_BENCH, HOSTED_OUTSIDE, REHEARSAL, MEASURING } hosting;

enum { MEASURED_CHANGES = 2000 };

/* The net of each port, from $tutti_bind. */
static vpiHandle *bound;
static int bound_count;
static bool is_applying;

static PLI_INT32 ignore(PLI_BYTE8 *unused) { return 0; }

static PLI_INT32 bind(PLI_BYTE8 *unused) {
  vpiHandle operands = vpi_iterate(vpiArgument, vpi_handle(vpiSysTfCall, NULL)), net;
  s_vpi_value first = {.format = vpiIntVal};
  vpi_get_value(vpi_scan(operands), &first);
  for (int index = first.value.integer; (net = vpi_scan(operands)); bound[index++] = net) {
    if (index >= bound_count && !(bound = realloc(bound, (bound_count = 2 * index + 64) * sizeof *bound))) abort();
  }
  return 0;
}

static void print_path(vpiHandle scope) {
  vpiHandle parent = vpi_handle(vpiScope, scope);
  if (parent) {
    print_path(parent);
    putchar('.');
  }
  fputs(vpi_get_str(vpiName, scope), stdout);
}

/* A write that the netlist would not see must not pass in silence. */
static PLI_INT32 on_shown_change(p_cb_data data) {
  if (is_applying) return 0;
  Port *port = (Port *)data->user_data;
  vpiHandle net = bound[port - bridge.ports];
  const char *bits = bits_of(net);
  int bit = 0;
  while (bit < port->width && drive_of_letter(bits[bit]) == (port->given[bit] & LOGIC_Z)) bit++;
  if (bit == port->width) return 0;
  putchar('\n');
  print_path(net);
  puts(" was written, but the netlist would not see that. If it is a wire, name it with --reach.");
  fflush(stdout);
  _exit(1);
}

/* Prints the line that hosting.ts reads. `format` is that of the operands after the first that are no scopes. */
static PLI_INT32 note(PLI_BYTE8 *format) {
  vpiHandle call = vpi_handle(vpiSysTfCall, NULL), operands = vpi_iterate(vpiArgument, call), operand;
  putchar('\x1d');
  print_path(vpi_handle(vpiScope, call));
  for (int place = 0; (operand = vpi_scan(operands)); place++) {
    int type = vpi_get(vpiType, operand);
    bool is_scope = type == vpiModule || type == vpiGenScope || type == vpiNamedBegin || type == vpiNamedFork || type == vpiTask;
    fputs(is_scope ? "\x1cs" : "\x1cv", stdout);
    s_vpi_value value = {.format = place == 0 ? vpiDecStrVal : (int)(intptr_t)format};
    if (is_scope) {
      print_path(operand);
    } else if (place < 2 || value.format == vpiStringVal) {
      vpi_get_value(operand, &value);
      fputs(value.value.str, stdout);
    }
  }
  putchar('\n');
  fflush(stdout);
  static int count;
  if (hosting == MEASURING && ++count == MEASURED_CHANGES) _exit(0);
  return 0;
}

/* A call of $sdf_annotate in one instance, whose file the netlists have had from the start. */
typedef struct SdfCall {
  vpiHandle instance;
  int number;
  /* The file and line of one that was not made in the rehearsal. */
  char *due_at;
  bool is_made;
  struct SdfCall *next;
} SdfCall;
static SdfCall *sdf_calls;

static PLI_INT32 note_sdf_call(PLI_BYTE8 *is_made) {
  vpiHandle task = vpi_handle(vpiSysTfCall, NULL), operands = vpi_iterate(vpiArgument, task), instance = task;
  do instance = vpi_handle(vpiScope, instance);
  while (vpi_get(vpiType, instance) != vpiModule && vpi_handle(vpiScope, instance));
  s_vpi_value number = {.format = vpiIntVal}, place = {.format = vpiStringVal};
  vpi_get_value(vpi_scan(operands), &number);
  SdfCall **link = &sdf_calls;
  while (*link && ((*link)->number != number.value.integer || !vpi_compare_objects((*link)->instance, instance)))
    link = &(*link)->next;
  if (!*link) *(*link = allocate(1, sizeof **link)) = (SdfCall){.instance = instance, .number = number.value.integer};
  if (is_made) {
    (*link)->is_made = true;
  } else {
    vpi_get_value(vpi_scan(operands), &place);
    (*link)->due_at = strdup(place.value.str);
  }
  vpi_free_object(operands);
  return 0;
}

static void complain_of_unmade_calls(void) {
  for (SdfCall *call = sdf_calls; call; call = call->next) {
    if (!call->due_at || call->is_made) continue;
    printf("ERROR: %s: the run never made this call of $sdf_annotate, but the netlists had its delays: "
           "let the bench decide at the start of an initial block\n", call->due_at);
  }
  fflush(stdout);
}

static PLI_INT32 end_rehearsal(p_cb_data data) { _exit(0); }

static void register_task(char *name, PLI_INT32 (*routine)(PLI_BYTE8 *), intptr_t data) {
  vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysTask, .tfname = name, .calltf = routine, .user_data = (char *)data});
}

static void register_hosted(void) {
  static const char *const MODES[] = {"", "macros", "bench", "outside", "rehearsal", "measuring"};
  const char *mode = getenv("TUTTI_HOSTED");
  for (int each = HOSTED_MACROS; mode && each <= MEASURING; each++) {
    if (strcmp(mode, MODES[each]) == 0) hosting = each;
  }
  unsetenv("TUTTI_HOSTED");
  register_task("$tutti_ignore", ignore, 0);
  register_task("$tutti_call_due", note_sdf_call, false);
  register_task("$tutti_call_made", note_sdf_call, true);
  register_task("$tutti_note_text", note, vpiStringVal);
  register_task("$tutti_note_number", note, vpiDecStrVal);
  vpi_register_systf(&(s_vpi_systf_data){.type = vpiSysTask, .tfname = "$tutti_bind", .compiletf = bind, .calltf = ignore});
  if (hosting == REHEARSAL) call_back(cbReadOnlySynch, 0, end_rehearsal);
}
