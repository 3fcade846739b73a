// What the copy needs to know and cannot ask, because asking takes a lock that it may never get.
#pragma once

#include <unistd.h>

#include <unordered_map>
#include <vector>

#include "observe/heap/address.hpp"
#include "observe/heap/leaks.hpp"

namespace gsig::observe::heap {

struct Briefing {
  // The calling thread's stack is a root from `stack_pointer` up.
  Briefing(Runtime& runtime, Address stack_pointer, Moment when);

  Moment moment;
  Address stack_top;
  bool is_main_thread = gettid() == getpid();
  // From each class of GObject to the size of its instances, or 0 if GLib does not tell.
  std::unordered_map<Address, std::size_t> classes;
  // Variables, those of the calling thread too. PyGObject's count as the engine's.
  std::vector<Range> engine_variables;
  std::vector<Range> module_variables;
  std::vector<Range> glibmm_code;
  std::vector<Range> pygobject_code;
  std::vector<Range> gjs_code;
  GType widget_type = g_type_from_name("GtkWidget");
  std::array<GQuark, 3> weak_lists{g_quark_try_string("GObject-weak-locations"),
                                   g_quark_try_string("GObject-weak-references"),
                                   g_quark_try_string("GObject-weak-notifies")};
  // The keys under which bindings keep an object's wrapper. 0 if they are not in use.
  GQuark glibmm_wrapper = g_quark_try_string("glibmm__Glib::quark_");
  GQuark python_wrapper = g_quark_try_string("PyGObject::wrapper");
  GQuark python_data = g_quark_try_string("PyGObject::instance-data");
};

[[nodiscard]] bool holds(const std::vector<Range>& ranges, Address address);

}  // namespace gsig::observe::heap
