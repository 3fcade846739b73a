// Puts JavaScript's heap into the graph, from SpiderMonkey's own dump of it.
#pragma once

#include "observe/heap/briefing.hpp"
#include "observe/heap/native_graph.hpp"

namespace gsig::observe::heap {

// For the copy, and last of all: the dump calls malloc(), and moves young objects. It does nothing
// unless the copy is of the JavaScript thread.
void add_javascript_objects(Graph& graph, const NativeGraph& native, const Briefing& briefing);

}  // namespace gsig::observe::heap
