// Reads the Python lines that the calling thread is in.
//
// PyGObject releases the GIL around most calls, and taking it back could deadlock. But a thread's
// frames change only when that thread runs Python, so it may read its own without the GIL. That
// takes their layout. A version whose layout is unknown has lines only while the GIL is held.
#pragma once

#include "observe/languages/language.hpp"
#include "observe/languages/python_objects.hpp"

namespace gsig::observe::python {

// Whether a file is one of PyGObject's own wrappers.
[[nodiscard]] bool is_bindings_file(std::string_view file);

class Frames : public Symbols {
 public:
  explicit Frames(const Interpreter& python);

  // Without those of PyGObject's own wrappers.
  void add_current(Language::Lines& lines);

 private:
  struct Layout;

  [[nodiscard]] static const Layout* layout_of(unsigned long version);
  void read(Language::Lines& lines);
  void ask(Language::Lines& lines);
  template <typename FindLine>
  void add(Language::Lines& lines, const Object* code, std::uintptr_t position, FindLine find_line);

  const Interpreter& python_;
  const Layout* layout_ = nullptr;
  Table<4, std::optional<SourceLine>> known_;

  int (*line_at_)(const Object*, int) = required<int(const Object*, int)>("PyCode_Addr2Line");
  int (*disable_collector_)() = required<int()>("PyGC_Disable");
  int (*enable_collector_)() = required<int()>("PyGC_Enable");
  Object* (*error_)() = required<Object*()>("PyErr_Occurred");
  void (*release_)(Object*) = required<void(Object*)>("Py_DecRef");
  Object* (*top_frame_)(ThreadState*) = required<Object*(ThreadState*)>("PyThreadState_GetFrame");
  Object* (*frame_back_)(Object*) = required<Object*(Object*)>("PyFrame_GetBack");
  Object* (*frame_code_)(Object*) = required<Object*(Object*)>("PyFrame_GetCode");
  int (*frame_line_)(Object*) = required<int(Object*)>("PyFrame_GetLineNumber");
};

}  // namespace gsig::observe::python
