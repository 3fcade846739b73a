/* The steps that the tests compose into programs. Each prints what it saw, and none knows of
 * libgsignal except by the name of its file. */
#pragma once

#include <glib-object.h>
#include <stdio.h>

G_BEGIN_DECLS

/* Runs steps by name, such as "stack" for step_stack(). */
void run_steps(char** names);

/* "libgsignal" if one of its functions is on the calling thread's stack, else "GLib". */
const char* engine(void);
/* A function's address in libgobject itself, as a language binding would find it. */
gpointer host_function(const char* name);

/* An object with the signals "ring" and, with G_SIGNAL_NO_RECURSE, "ring-once". */
GObject* bell_new(void);
/* Connects a handler that prints `label` and the engine. */
gulong connect_witness(gpointer instance, const char* signal, const char* label);
/* Connects a handler that counts its calls. */
gulong connect_counter(gpointer instance, const char* signal, int* calls);
/* Has libgobject emit "notify". */
void notify(GObject* object);

/* Given a function that leaves a handler abruptly, and one that emits "ring" and stops the flight,
 * shows what still works afterwards. */
void escape_from_handler(GCallback escape, void (*ring_and_catch)(GObject*), gboolean nested);

G_END_DECLS
