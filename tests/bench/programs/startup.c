// The shortest program that uses GObject. What libgsignal adds to its run is the cost of start-up.

#include <glib-object.h>

int main(void) {
  g_object_unref(g_object_new(G_TYPE_OBJECT, NULL));
  return 0;
}
