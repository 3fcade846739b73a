// Small programs for the command to observe. `scenes NAME [faulty]` plays one of them.
//
// A scene with a fault also holds its correct twin, and `faulty` chooses between them. Tests find
// a line by the word in the comment at its end.
#pragma once

#include <glib-object.h>

G_BEGIN_DECLS

void add_scene(const char* name, void (*play)(gboolean faulty));

#define SCENE(name)                                                                 \
  static void name(gboolean faulty);                                                \
  __attribute__((constructor)) static void add_##name() { add_scene(#name, name); } \
  static void name(gboolean faulty)

// A Model has the properties "font-size" and "title", and these signals:
//   void changed ()                    which takes details
//   void moved (gint position)
//   gboolean key-pressed (gint key)
//   void scaled (gdouble factor, gint64 time)
//   void child-added (GObject* child)
//   void saved ()                      which has a class handler, model_saved()
GType model_get_type(void);
GObject* new_model(void);
GObject* new_object(void);
GType new_type(GType parent, const char* name, GClassInitFunc class_init, GInstanceInitFunc init);
void install_number(gpointer klass, const char* name);

// A handler for any signal without a result. The scene prints the count when it ends.
void count_call(void);

G_END_DECLS
