// A GTK module that guides widget_factory.py through gtk3-widget-factory.
//
// For each step it prints "click X Y", waits for a property to change, and prints
// "answer WIDGET PROPERTY=VALUE". It only looks: every change comes from a real pointer event.
#include <gtk/gtk.h>
#include <stdio.h>

typedef struct {
  const char* target;    // A widget's id in the program's UI file, or its text.
  const char* witness;   // The widget that should change.
  const char* property;  // The property of the witness that should change.
} Step;

static const Step steps[] = {
    {"checkbutton1", "checkbutton1", "active"},
    {"togglebutton1", "togglebutton1", "active"},
    {"radiobutton2", "radiobutton2", "active"},
    {"switch1", "switch1", "state"},
    {"entry1", "entry1", "progress-fraction"},
    {"Page 2", "toplevel_stack", "visible-child-name"},
    {"Page 3", "toplevel_stack", "visible-child-name"},
};
static const Step* step = steps;
static gulong answer_handler;

typedef struct {
  const char* name;
  GtkWidget* found;
} Search;

static gboolean is_named(GtkWidget* widget, const char* name) {
  return g_strcmp0(gtk_buildable_get_name(GTK_BUILDABLE(widget)), name) == 0 ||
         (GTK_IS_LABEL(widget) && g_str_equal(gtk_label_get_text(GTK_LABEL(widget)), name));
}

static void visit(GtkWidget* widget, gpointer data) {
  Search* search = data;
  if (search->found || !gtk_widget_get_mapped(widget))
    return;
  if (is_named(widget, search->name))
    search->found = widget;
  else if (GTK_IS_CONTAINER(widget))
    gtk_container_forall(GTK_CONTAINER(widget), visit, search);
}

static GtkWidget* find_on_screen(const char* name) {
  Search search = {name, NULL};
  g_autoptr(GList) windows = gtk_window_list_toplevels();
  g_list_foreach(windows, (GFunc)visit, &search);
  return search.found;
}

// The middle of the widget or, in an entry, of its icon.
static GdkPoint point_to_click(GtkWidget* widget) {
  GdkRectangle area = {0, 0, gtk_widget_get_allocated_width(widget),
                       gtk_widget_get_allocated_height(widget)};
  if (GTK_IS_ENTRY(widget))
    gtk_entry_get_icon_area(GTK_ENTRY(widget), GTK_ENTRY_ICON_SECONDARY, &area);
  GtkWidget* window = gtk_widget_get_toplevel(widget);
  GdkPoint point = {0, 0};
  gtk_widget_translate_coordinates(widget, window, area.x + area.width / 2,
                                   area.y + area.height / 2, &point.x, &point.y);
  gdk_window_get_root_coords(gtk_widget_get_window(window), point.x, point.y, &point.x, &point.y);
  return point;
}

static void begin_step(void);

static void on_answer(GObject* witness, GParamSpec* property) {
  g_auto(GValue) value = G_VALUE_INIT;
  g_object_get_property(witness, property->name, &value);
  g_autofree char* text = g_strdup_value_contents(&value);
  printf("answer %s %s=%s\n", step->witness, property->name, text);
  g_clear_signal_handler(&answer_handler, witness);
  if (++step < steps + G_N_ELEMENTS(steps))
    begin_step();
  fflush(stdout);
}

static gboolean ask_for_click(G_GNUC_UNUSED gpointer data) {
  GtkWidget* target = find_on_screen(step->target);
  if (!target)
    return G_SOURCE_CONTINUE;
  g_autofree char* signal = g_strconcat("notify::", step->property, NULL);
  answer_handler =
      g_signal_connect(find_on_screen(step->witness), signal, G_CALLBACK(on_answer), NULL);
  const GdkPoint point = point_to_click(target);
  printf("click %d %d\n", point.x, point.y);
  fflush(stdout);
  return G_SOURCE_REMOVE;
}

// GTK lays out at a higher priority, so the positions have settled when this source runs.
static void begin_step(void) {
  g_timeout_add_full(GDK_PRIORITY_REDRAW + 1, 50, ask_for_click, NULL, NULL);
}

G_MODULE_EXPORT void gtk_module_init(G_GNUC_UNUSED int* argc, G_GNUC_UNUSED char*** argv) {
  begin_step();
}
