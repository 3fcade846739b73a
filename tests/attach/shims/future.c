/* Stands for a libgobject that has gained a signal function. */
void g_signal_from_the_future(void) {}
void g_signal_group_from_the_future(void) {}
