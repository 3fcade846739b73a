/* Stands for a libgobject that has gained a signal function, or that lacks all others. */
void g_signal_from_the_future(void) {}
void g_signal_group_from_the_future(void) {}
