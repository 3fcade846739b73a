// What the three observers share: events that they may ignore, and the process's own events.
#pragma once

#include "handlers/observer.hpp"
#include "observe/recorder.hpp"

namespace gsig::observe {

class Listener : public Observer {
 public:
  void swept(GTypeInstance* /*instance*/) override {}
  void unknown_handler_id(GTypeInstance* /*instance*/, gulong /*id*/, IdUse /*use*/) override {}
  void unknown_signal(GType /*type*/, const char* /*detailed_name*/) override {}

  // In the child of a fork(), which has one thread and holds the recorder's lock.
  virtual void forked() = 0;
  // After the program's own exit handlers.
  virtual void exiting() {}

 protected:
  ~Listener() = default;
};

[[nodiscard]] Listener* make_checker(Recorder& recorder);
[[nodiscard]] Listener* make_profiler(Recorder& recorder);
[[nodiscard]] Listener* make_census(Recorder& recorder);

}  // namespace gsig::observe
