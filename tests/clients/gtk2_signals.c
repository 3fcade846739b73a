// The gtk_signal_* calls of GTK 1, which GTK 2 maps onto GObject's signals.
#include <gtk/gtk.h>

#include "trace.h"

typedef struct {
  GtkObject* button;
} Fixture;

static GtkObject* new_button(void) { return g_object_ref_sink(GTK_OBJECT(gtk_button_new())); }

static void destroy(GtkObject* object) {
  gtk_object_destroy(object);
  g_object_unref(object);
}

static void set_up(Fixture* f, gconstpointer unused) { f->button = new_button(); }
static void tear_down(Fixture* f, gconstpointer unused) { destroy(f->button); }
static void click(Fixture* f) { gtk_button_clicked(GTK_BUTTON(f->button)); }
static void note_data(GtkObject* object, gpointer word) { note(word); }

static guint connect_word(GtkObject* object, const char* signal, char* word) {
  return gtk_signal_connect(object, signal, GTK_SIGNAL_FUNC(note_data), word);
}

static void handlers_run_in_order_until_disconnected(Fixture* f, gconstpointer unused) {
  gtk_signal_connect_after(f->button, "clicked", GTK_SIGNAL_FUNC(note_data), "after");
  const guint first = connect_word(f->button, "clicked", "first");
  const guint second = gtk_signal_connect_full(f->button, "clicked", GTK_SIGNAL_FUNC(note_data),
                                               NULL, "second", (GDestroyNotify)note, FALSE, FALSE);
  click(f);
  assert_trace("first second after");

  gtk_signal_disconnect(f->button, first);
  gtk_signal_disconnect(f->button, second);
  assert_trace("second");  // From its destroy notifier.
  click(f);
  assert_trace("after");
}

static void connect_object_passes_the_object_first(Fixture* f, gconstpointer unused) {
  GtkObject* dialog = GTK_OBJECT(gtk_dialog_new());
  connect_word(dialog, "destroy", "dialog-destroyed");
  gtk_widget_show_now(GTK_WIDGET(dialog));
  gtk_signal_connect_object(f->button, "clicked", GTK_SIGNAL_FUNC(gtk_widget_destroy), dialog);
  click(f);
  assert_trace("dialog-destroyed");
}

static void connect_while_alive_ends_with_the_watched_object(Fixture* f, gconstpointer unused) {
  const guint clicked = gtk_signal_lookup("clicked", GTK_TYPE_BUTTON);
  GtkObject* watched = new_button();
  connect_word(watched, "clicked", "forwarded");
  gtk_signal_connect_while_alive(f->button, "clicked", GTK_SIGNAL_FUNC(note_data), "alive",
                                 watched);
  gtk_signal_connect_object_while_alive(f->button, "clicked", GTK_SIGNAL_FUNC(gtk_button_clicked),
                                        watched);
  click(f);
  assert_trace("alive forwarded");
  g_assert_true(gtk_signal_handler_pending(f->button, clicked, TRUE));

  destroy(watched);
  click(f);
  assert_trace("");
  g_assert_false(gtk_signal_handler_pending(f->button, clicked, TRUE));
}

static void blocks_by_id_function_and_data_add_up(Fixture* f, gconstpointer unused) {
  char word[] = "heard";
  const guint id = connect_word(f->button, "clicked", word);
  connect_word(f->button, "clicked", "other");
  gtk_signal_handler_block(f->button, id);
  gtk_signal_handler_block_by_func(f->button, GTK_SIGNAL_FUNC(note_data), word);
  gtk_signal_handler_block_by_data(f->button, word);

  gtk_signal_handler_unblock_by_data(f->button, word);
  gtk_signal_handler_unblock_by_func(f->button, GTK_SIGNAL_FUNC(note_data), word);
  click(f);
  assert_trace("other");
  gtk_signal_handler_unblock(f->button, id);
  click(f);
  assert_trace("heard other");
  gtk_signal_disconnect_by_data(f->button, word);
  click(f);
  assert_trace("other");
}

static void refuse_letters(GtkObject* entry, const char* text) {
  if (!g_ascii_isdigit(text[0]))
    gtk_signal_emit_stop_by_name(entry, "insert_text");
}

static void emit_stop_keeps_the_default_handler_from_running(Fixture* f, gconstpointer unused) {
  GtkEntry* entry = g_object_ref_sink(GTK_ENTRY(gtk_entry_new()));
  gtk_signal_connect(GTK_OBJECT(entry), "insert_text", GTK_SIGNAL_FUNC(refuse_letters), NULL);
  gtk_entry_append_text(entry, "1");
  gtk_entry_append_text(entry, "x");
  gtk_entry_append_text(entry, "2");
  g_assert_cmpstr(gtk_entry_get_text(entry), ==, "12");
  destroy(GTK_OBJECT(entry));
}

static gboolean note_hook(GSignalInvocationHint* hint, guint n_values, const GValue* values,
                          gpointer data) {
  note(gtk_signal_name(hint->signal_id));
  return TRUE;
}

static void a_hook_hears_every_button_before_its_handlers(Fixture* f, gconstpointer unused) {
  const guint clicked = gtk_signal_lookup("clicked", GTK_TYPE_BUTTON);
  const gulong hook =
      g_signal_add_emission_hook(clicked, 0, note_hook, "released", (GDestroyNotify)note);
  GtkObject* other = new_button();
  connect_word(f->button, "clicked", "handler");
  click(f);
  gtk_signal_emit(other, clicked);
  g_signal_remove_emission_hook(clicked, hook);
  click(f);
  assert_trace("clicked handler clicked released handler");
  destroy(other);
}

static void clamp_to_ten(GtkAdjustment* adjustment) {
  note("clamp");
  gtk_adjustment_set_value(adjustment, MIN(adjustment->value, 10));
}

static void a_no_recurse_signal_restarts(Fixture* f, gconstpointer unused) {
  GtkObject* adjustment = g_object_ref_sink(gtk_adjustment_new(0, 0, 100, 1, 1, 0));
  gtk_signal_connect(adjustment, "value_changed", GTK_SIGNAL_FUNC(clamp_to_ten), NULL);
  connect_word(adjustment, "value_changed", "settled");
  gtk_adjustment_set_value(GTK_ADJUSTMENT(adjustment), 50);
  assert_trace("clamp clamp settled");
  destroy(adjustment);
}

static gboolean is_longer(GtkObject* object, const char* text, gpointer limit) {
  return strlen(text) > GPOINTER_TO_SIZE(limit);
}

static void a_new_signal_returns_its_result_to_every_kind_of_emit(Fixture* f,
                                                                  gconstpointer unused) {
  const guint id = gtk_signal_new("too_long", GTK_RUN_LAST, GTK_TYPE_BUTTON, 0,
                                  gtk_marshal_BOOL__POINTER, GTK_TYPE_BOOL, 1, GTK_TYPE_POINTER);
  gtk_signal_connect(f->button, "too-long", GTK_SIGNAL_FUNC(is_longer), GSIZE_TO_POINTER(3));
  gboolean result = FALSE;
  gtk_signal_emit(f->button, id, "long", &result);
  g_assert_true(result);
  gtk_signal_emit_by_name(f->button, "too_long", "ok", &result);
  g_assert_false(result);

  GtkArg args[2] = {{.type = GTK_TYPE_POINTER, .d.pointer_data = "longer"},
                    {.type = GTK_TYPE_BOOL, .d.pointer_data = &result}};
  gtk_signal_emitv(f->button, id, args);
  g_assert_true(result);
}

#define ADD(test) g_test_add("/gtk2/" #test, Fixture, NULL, set_up, test, tear_down)

int main(int argc, char** argv) {
  gtk_test_init(&argc, &argv, NULL);
  ADD(handlers_run_in_order_until_disconnected);
  ADD(connect_object_passes_the_object_first);
  ADD(connect_while_alive_ends_with_the_watched_object);
  ADD(blocks_by_id_function_and_data_add_up);
  ADD(emit_stop_keeps_the_default_handler_from_running);
  ADD(a_hook_hears_every_button_before_its_handlers);
  ADD(a_no_recurse_signal_restarts);
  ADD(a_new_signal_returns_its_result_to_every_kind_of_emit);
  return g_test_run();
}
