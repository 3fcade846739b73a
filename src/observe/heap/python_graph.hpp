// Puts into the graph the objects of Python that handlers and wrappers lead to.
//
// Python's counts are exact. An object with more references than the graph has edges to it is a
// root, so nothing has to be known of frames, modules or extensions.
#pragma once

#include "observe/heap/native_graph.hpp"

namespace gsig::observe::heap {

// For the copy. It does nothing unless the interpreter runs.
void add_python_objects(Graph& graph, NativeGraph& native, const Briefing& briefing);

}  // namespace gsig::observe::heap
