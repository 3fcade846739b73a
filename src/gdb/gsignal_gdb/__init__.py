"""libgsignal's helpers for gdb.

They read memory and call nothing, so they work in a core file, and they need no debug information.
"""
