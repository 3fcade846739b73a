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

  // Without those of GJS's own wrappers, and of GNOME Shell's connectObject(). A walk of the whole
  // stack costs several times what a connect does, so a busy line comes without its callers after a
  // while.
  void add_current(Context* context, Language::Lines& lines);

 private:
  // A line that is often the innermost.
  struct Top {
    const SourceLine* line = nullptr;  // Null if it is left out, so that its caller is the site.
    unsigned walks = 0;
  };

  void walk(Context* context, Language::Lines& lines);
  // Null for a frame that is left out.
  [[nodiscard]] const SourceLine* parse(Context* context, std::string_view row);

  const Functions& functions_;
  FILE* stream_ = nullptr;
  char* text_ = nullptr;
  std::size_t size_ = 0;
  Table<2, std::optional<SourceLine>> known_;
  Table<2, Top> tops_;

  // Later versions have other signatures for this, and always walk.
  struct FileName;  // A JS::AutoFilename.
  bool (*describe_top_)(Context*, FileName*, unsigned*, unsigned*) =
      optional<bool(Context*, FileName*, unsigned*, unsigned*)>(
          {"_ZN2JS22DescribeScriptedCallerEP9JSContextPNS_12AutoFilenameEPjS4_"});
  const char* (*file_text_)(const FileName*) =
      optional<const char*(const FileName*)>({"_ZNK2JS12AutoFilename3getEv"});
  void (*release_file_)(FileName*) = optional<void(FileName*)>({"_ZN2JS12AutoFilename5resetEv"});

  void (*dump_)(Context*, FILE*) =
      required<void(Context*, FILE*)>("_ZN2js13DumpBacktraceEP9JSContextP8_IO_FILE");
};

}  // namespace gsig::observe::gjs
