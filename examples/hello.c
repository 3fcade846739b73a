/* An ordinary GObject program. Linking it with libgsignal is all that it takes:
 *
 *   cc hello.c $(pkg-config --cflags --libs gsignal-cxx)
 */
#include <gsignal/gsignal.h>

static void on_greeted(GObject* greeter, const char* name, gpointer greeting) {
  g_print("%s, %s! (from a %s)\n", (const char*)greeting, name, G_OBJECT_TYPE_NAME(greeter));
}

int main(void) {
  GType type = g_type_register_static_simple(G_TYPE_OBJECT, "Greeter", sizeof(GObjectClass), NULL,
                                             sizeof(GObject), NULL, 0);
  g_signal_new("greeted", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_STRING);

  g_autoptr(GObject) greeter = g_object_new(type, NULL);
  g_signal_connect(greeter, "greeted", G_CALLBACK(on_greeted), "Hello");
  g_signal_emit_by_name(greeter, "greeted", "world");

  g_print("libgsignal %s is %s.\n", gsignal_get_version(),
          gsignal_is_attached() ? "attached" : "passing through");
  return 0;
}
