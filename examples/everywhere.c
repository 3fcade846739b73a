/* A destructor drops its handlers without remembering where it connected them. */
#include <gsignal/gsignal.h>

typedef struct {
  int changes;
} View;

static void on_changed(View* view) { view->changes++; }

static void view_free(View* view) {
  gssize dropped = gsignal_disconnect_everywhere_by_data(view, NULL);
  g_print("Dropped %" G_GSSIZE_FORMAT " handlers\n", dropped);
  g_free(view);
}

int main(void) {
  g_autoptr(GObject) document = g_object_new(G_TYPE_OBJECT, NULL);
  g_autoptr(GObject) settings = g_object_new(G_TYPE_OBJECT, NULL);

  View* view = g_new0(View, 1);
  g_signal_connect_swapped(document, "notify", G_CALLBACK(on_changed), view);
  g_signal_connect_swapped(settings, "notify", G_CALLBACK(on_changed), view);
  view_free(view);
  return 0;
}
