// What the library in toolkit.c offers.
#pragma once

#include <gio/gio.h>

GObject* toolkit_new_action(void);
void toolkit_notify(GObject* action);
void toolkit_connect(GObject* action, const char* name, GCallback callback);
// From a main loop.
void toolkit_call(GSourceFunc function, gpointer data);
