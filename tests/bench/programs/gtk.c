// Two kinds of work in GTK 3: "list-store" fills and sorts a store behind a view, and "widgets"
// builds and destroys widgets. Neither runs the main loop, where the work would follow the clock.

#include <gtk/gtk.h>

#include "program.h"

enum { NUMBER, TEXT, COLUMNS };
enum { WIDGETS_IN_ROW = 5, ROWS_IN_WINDOW = 20 };

static GtkWidget* show_in_window(GtkWidget* content) {
  GtkWidget* window = gtk_window_new(GTK_WINDOW_TOPLEVEL);
  GtkWidget* scrolled = gtk_scrolled_window_new(NULL, NULL);
  gtk_container_add(GTK_CONTAINER(scrolled), content);
  gtk_container_add(GTK_CONTAINER(window), scrolled);
  gtk_widget_show_all(window);
  return window;
}

static GtkWidget* new_view(GtkListStore* store) {
  GtkWidget* view = gtk_tree_view_new_with_model(GTK_TREE_MODEL(store));
  for (int column = 0; column < COLUMNS; column++) {
    gtk_tree_view_insert_column_with_attributes(GTK_TREE_VIEW(view), -1, "Column",
                                                gtk_cell_renderer_text_new(), "text", column, NULL);
  }
  return view;
}

static void fill(GtkListStore* store, int rows) {
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  for (int row = 0; row < rows; row++) {
    GtkTreeIter iter;
    gtk_list_store_append(store, &iter);
    gtk_list_store_set(store, &iter, NUMBER, g_rand_int_range(random, 0, rows), TEXT, "row", -1);
  }
}

static int count_ascending_rows(GtkTreeModel* model) {
  int rows = 0;
  int previous = 0;
  GtkTreeIter iter;
  for (gboolean more = gtk_tree_model_get_iter_first(model, &iter); more;
       more = gtk_tree_model_iter_next(model, &iter)) {
    int number = 0;
    gtk_tree_model_get(model, &iter, NUMBER, &number, -1);
    rows += number >= previous;
    previous = number;
  }
  return rows;
}

static void fill_and_sort(int rows) {
  g_autoptr(GtkListStore) store = gtk_list_store_new(COLUMNS, G_TYPE_INT, G_TYPE_STRING);
  int inserted = 0;
  int changed = 0;
  int reordered = 0;
  count_calls(store, "row-inserted", &inserted);
  count_calls(store, "row-changed", &changed);
  count_calls(store, "rows-reordered", &reordered);
  GtkWidget* window = show_in_window(new_view(store));

  fill(store, rows);
  gtk_tree_sortable_set_sort_column_id(GTK_TREE_SORTABLE(store), NUMBER, GTK_SORT_ASCENDING);

  expect("rows inserted", inserted, rows);
  expect("rows changed", changed, rows);
  expect("reorderings", reordered, 1);
  expect("rows in order", count_ascending_rows(GTK_TREE_MODEL(store)), rows);
  gtk_widget_destroy(window);
}

static GtkWidget* new_row(int* destroyed) {
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 0);
  GtkWidget* widgets[WIDGETS_IN_ROW] = {row, gtk_image_new(), gtk_label_new("Label"),
                                        gtk_check_button_new(), gtk_button_new()};
  for (int i = 0; i < WIDGETS_IN_ROW; i++) {
    count_calls(widgets[i], "destroy", destroyed);
    if (widgets[i] != row)
      gtk_container_add(GTK_CONTAINER(row), widgets[i]);
  }
  return row;
}

static void build_and_destroy(int widgets) {
  int destroyed = 0;
  for (int built = 0; built < widgets; built += WIDGETS_IN_ROW * ROWS_IN_WINDOW) {
    GtkWidget* window = gtk_window_new(GTK_WINDOW_TOPLEVEL);
    GtkWidget* rows = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
    gtk_container_add(GTK_CONTAINER(window), rows);
    for (int i = 0; i < ROWS_IN_WINDOW; i++)
      gtk_container_add(GTK_CONTAINER(rows), new_row(&destroyed));
    gtk_widget_show_all(rows);
    gtk_widget_destroy(window);
  }
  expect("widgets destroyed", destroyed, widgets);
}

int main(int argc, char** argv) {
  const int size = start_program(argc, argv);
  gtk_init(NULL, NULL);
  if (g_str_equal(argv[1], "list-store"))
    fill_and_sort(size);
  else
    build_and_destroy(size);
  return 0;
}
