// Builds widgets in GTK 4, changes them and destroys them. It does not run the main loop, where the
// work would follow the clock.

#include <gtk/gtk.h>

#include "program.h"

enum { WIDGETS_IN_ROW = 5, ROWS_IN_WINDOW = 20 };

typedef struct {
  int destroyed;
  int toggled;
  int relabelled;
} Counts;

static void add_row(GtkBox* rows, Counts* counts) {
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget* entry = gtk_entry_new();
  GtkWidget* label = gtk_label_new("");
  GtkWidget* check = gtk_check_button_new();
  GtkWidget* button = gtk_button_new_with_label("Apply");
  GtkWidget* widgets[WIDGETS_IN_ROW] = {row, entry, label, check, button};
  for (int i = 0; i < WIDGETS_IN_ROW; i++) {
    count_calls(widgets[i], "destroy", &counts->destroyed);
    gtk_box_append(widgets[i] == row ? rows : GTK_BOX(row), widgets[i]);
  }

  g_object_bind_property(entry, "text", label, "label", G_BINDING_DEFAULT);
  g_object_bind_property(check, "active", button, "sensitive", G_BINDING_SYNC_CREATE);
  count_calls(label, "notify::label", &counts->relabelled);
  count_calls(check, "toggled", &counts->toggled);
  gtk_editable_set_text(GTK_EDITABLE(entry), "Text");
  gtk_check_button_set_active(GTK_CHECK_BUTTON(check), TRUE);
}

int main(int argc, char** argv) {
  const int windows = MAX(1, start_program(argc, argv) / (WIDGETS_IN_ROW * ROWS_IN_WINDOW));
  gtk_init();
  Counts counts = {0};
  for (int built = 0; built < windows; built++) {
    GtkWidget* window = gtk_window_new();
    GtkWidget* rows = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_window_set_child(GTK_WINDOW(window), rows);
    for (int i = 0; i < ROWS_IN_WINDOW; i++)
      add_row(GTK_BOX(rows), &counts);
    gtk_window_destroy(GTK_WINDOW(window));
  }
  expect("widgets destroyed", counts.destroyed, windows * ROWS_IN_WINDOW * WIDGETS_IN_ROW);
  expect("buttons toggled", counts.toggled, windows * ROWS_IN_WINDOW);
  expect("labels changed", counts.relabelled, windows * ROWS_IN_WINDOW);
  return 0;
}
