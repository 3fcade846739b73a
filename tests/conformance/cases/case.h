/* What the cases share.
 *
 * Each case prints a trace on stdout.  The trace of one binary must be the same
 * with and without libgsignal, against the same GLib.  Traces may differ
 * between GLib versions (log levels, for one).
 */
#ifndef CASE_H
#define CASE_H

#include <glib-object.h>
#include <stdio.h>
#include <string.h>

#define CB(f) G_CALLBACK(f)
#define NUM(n) GINT_TO_POINTER(n)
#define say(...) (printf(__VA_ARGS__), putchar('\n'))
#define section(title) say("-- %s", title)
#define show(expr) say("%s = %ld", #expr, (long)(expr))

/* Prints a log message without source positions, function names, addresses or ids.
 * It calls no signal function: stock GLib would deadlock. */
static inline void case_log(const char* domain, GLogLevelFlags level, const char* message,
                            gpointer unused) {
  static const char* const rules[][2] = {
      {"^\\S+:[0-9]+:(\\w+:)? ", ""},
      {"^.*: assertion '", "assertion '"},
      {"\\(unsigned\\) ", ""},
      {"0x[0-9a-f]+|\\(nil\\)", "PTR"},
      {"'[0-9]+'", "'N'"},
      {"\\([0-9]+\\)", "(N)"},
  };
  char* text = g_strdup(message);
  for (gsize i = 0; i < G_N_ELEMENTS(rules); i++) {
    GRegex* re = g_regex_new(rules[i][0], 0, 0, NULL);
    char* next = g_regex_replace_literal(re, text, -1, 0, rules[i][1], 0, NULL);
    g_regex_unref(re);
    g_free(text);
    text = next;
  }
  say("LOG %s %s: %s", domain ? domain : "(none)",
      level & G_LOG_LEVEL_ERROR      ? "ERROR"
      : level & G_LOG_LEVEL_CRITICAL ? "CRITICAL"
      : level & G_LOG_LEVEL_WARNING  ? "WARNING"
                                     : "OTHER",
      text);
  g_free(text);
}

/* Thing: an object with two int properties and two class slots, empty by default. */
typedef struct {
  GObject parent;
  int value[2];
} Thing;
typedef struct {
  GObjectClass parent;
  void (*slot)(gpointer);
  int (*int_slot)(gpointer);
} ThingClass;
typedef struct {
  GTypeInterface parent;
  void (*slot)(gpointer);
} FaceInterface;

static GType THING;
static GObjectClass* thing_parent;
static gboolean trace_lifetime; /* set to trace dispose and finalize */

static inline void thing_set(GObject* o, guint id, const GValue* v, GParamSpec* p) {
  ((Thing*)o)->value[id - 1] = g_value_get_int(v);
}
static inline void thing_get(GObject* o, guint id, GValue* v, GParamSpec* p) {
  g_value_set_int(v, ((Thing*)o)->value[id - 1]);
}

static inline void thing_dispose(GObject* o) {
  if (trace_lifetime)
    say("dispose: before chaining up");
  thing_parent->dispose(o);
  if (trace_lifetime)
    say("dispose: after chaining up");
}

static inline void thing_finalize(GObject* o) {
  if (trace_lifetime)
    say("finalize");
  thing_parent->finalize(o);
}

static inline void thing_class_init(gpointer klass, gpointer unused) {
  GObjectClass* c = klass;
  thing_parent = g_type_class_peek_parent(c);
  c->set_property = thing_set;
  c->get_property = thing_get;
  c->dispose = thing_dispose;
  c->finalize = thing_finalize;
  g_object_class_install_property(
      c, 1, g_param_spec_int("value", NULL, NULL, 0, 999, 0, G_PARAM_READWRITE));
  g_object_class_install_property(
      c, 2, g_param_spec_int("other-value", NULL, NULL, 0, 999, 0, G_PARAM_READWRITE));
}

static inline void case_begin(void) {
  setvbuf(stdout, NULL, _IOLBF, 0);
  g_log_set_default_handler(case_log, NULL);
  THING = g_type_register_static_simple(G_TYPE_OBJECT, "Thing", sizeof(ThingClass),
                                        thing_class_init, sizeof(Thing), NULL, 0);
  g_type_class_ref(THING);
}

static inline GType subtype(GType parent, const char* name) {
  return g_type_register_static_simple(parent, name, sizeof(ThingClass), NULL, sizeof(Thing), NULL,
                                       0);
}

static inline GType new_interface(const char* name) {
  GType t = g_type_register_static_simple(G_TYPE_INTERFACE, name, sizeof(FaceInterface), NULL, 0,
                                          NULL, 0);
  g_type_interface_add_prerequisite(t, G_TYPE_OBJECT);
  return t;
}

static inline void implement(GType type, GType iface, GInterfaceInitFunc init) {
  GInterfaceInfo info = {init, NULL, NULL};
  g_type_add_interface_static(type, iface, &info);
}

static inline gpointer make(GType type) { return g_object_new(type, NULL); }
static inline guint refs(gpointer o) { return G_OBJECT(o)->ref_count; }

/* Signals without parameters. */
static inline guint void_signal(const char* name, GType type, GSignalFlags flags,
                                GCallback class_handler) {
  return g_signal_new_class_handler(name, type, flags, class_handler, NULL, NULL, NULL, G_TYPE_NONE,
                                    0);
}

static inline guint int_signal(const char* name, GType type, GSignalFlags flags,
                               GCallback class_handler, GSignalAccumulator accumulator) {
  return g_signal_new_class_handler(name, type, flags, class_handler, accumulator, NULL, NULL,
                                    G_TYPE_INT, 0);
}

/* g_signal_emitv for a signal without parameters. */
static inline void emit_vector(gpointer o, guint id, GQuark detail, GValue* result) {
  GValue self = G_VALUE_INIT;
  g_value_init_from_instance(&self, o);
  g_signal_emitv(&self, id, detail, result);
  g_value_unset(&self);
}

static inline const char* stage_of(const GSignalInvocationHint* hint) {
  static _Thread_local char text[64];
  if (!hint)
    return "[no emission]";
  g_snprintf(text, sizeof text, "[%s%s%s%s ]", hint->run_type & G_SIGNAL_RUN_FIRST ? " FIRST" : "",
             hint->run_type & G_SIGNAL_RUN_LAST ? " LAST" : "",
             hint->run_type & G_SIGNAL_RUN_CLEANUP ? " CLEANUP" : "",
             hint->run_type & G_SIGNAL_ACCUMULATOR_FIRST_RUN ? " first-run" : "");
  return text;
}

static inline const char* stage(gpointer o) { return stage_of(g_signal_get_invocation_hint(o)); }

/* Stock callbacks; the user data is a label, or a number for on_int. */
static inline void on_say(gpointer o, gpointer label) { say("%s", (char*)label); }
static inline void on_stage(gpointer o, gpointer label) { say("%s %s", (char*)label, stage(o)); }
static inline void on_class(gpointer o) { say("class %s", stage(o)); }
static inline int on_int(gpointer o, gpointer n) {
  say("handler returns %d", GPOINTER_TO_INT(n));
  return GPOINTER_TO_INT(n);
}
static inline void on_gone(gpointer label, GClosure* c) { say("released %s", (char*)label); }
static inline void on_hook_gone(gpointer label) { say("released hook %s", (char*)label); }

static inline gboolean on_hook(GSignalInvocationHint* hint, guint n, const GValue* values,
                               gpointer label) {
  say("hook %s %s", (char*)label, stage_of(hint));
  return TRUE;
}

static inline gboolean accumulate_sum(GSignalInvocationHint* hint, GValue* total,
                                      const GValue* item, gpointer unused) {
  say("accumulate %d + %d %s", g_value_get_int(total), g_value_get_int(item), stage_of(hint));
  g_value_set_int(total, g_value_get_int(total) + g_value_get_int(item));
  return g_value_get_int(item) >= 0; /* a negative item ends the emission */
}

/* Connects with a destroy notifier that reports the label. */
static inline gulong watch(gpointer o, const char* name, GCallback callback, const char* label,
                           GConnectFlags flags) {
  return g_signal_connect_data(o, name, callback, (gpointer)label, on_gone, flags);
}

#endif
