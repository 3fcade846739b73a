// Reads the JavaScript lines that the calling thread is in.
//
// Invariant: it is used on the JavaScript thread, outside a collection, and never starts one. That
// rules out the stacks that SpiderMonkey makes for errors, and leaves the one for debuggers.
#pragma once

#include <cstdio>

#include "observe/languages/gjs_functions.hpp"

namespace gsig::observe::gjs {

class Frames : public Symbols {
 public:
  Frames(void* library, const Functions& functions) : Symbols{library}, functions_{functions} {}

  // Without those of GJS's own wrappers, and of GNOME Shell's connectObject().
  void add_current(Context* context, Language::Lines& lines);

 private:
  // Null for a frame that is left out.
  [[nodiscard]] const SourceLine* parse(Context* context, std::string_view row);

  const Functions& functions_;
  FILE* stream_ = nullptr;
  char* text_ = nullptr;
  std::size_t size_ = 0;
  Table<2, std::optional<SourceLine>> known_;

  void (*dump_)(Context*, FILE*) = required<void(Context*, FILE*)>("_ZN2js13DumpBacktraceEP9JSContextP8_IO_FILE");
};

}  // namespace gsig::observe::gjs
