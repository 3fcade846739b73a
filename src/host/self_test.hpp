// Tries each place where the host uses signals itself, to see that its calls reach the engine.
//
// They do not where the host's compiler has inlined a signal function, as link-time optimization
// may: that copy has no jump, and works on the host's own tables.
//
// Invariants:
//  - It is made after the jumps are written. If they are taken back, it is told so before it goes,
//    and the host then sweeps whatever such a copy has connected there.
//  - It logs nothing. It leaves behind the classes of GBinding and GSignalGroup, with their quarks
//    and the latter's signals, and registers no type of its own.
#pragma once

#include <glib-object.h>

#include <memory>

#include "host/function_table.hpp"
#include "host/library.hpp"
#include "host/outcome.hpp"
#include "host/scratch.hpp"
#include "host/silence.hpp"

namespace gsig::host {

class SelfTest {
 public:
  explicit SelfTest(const FunctionTable& engine) : engine_{engine} {}

  Outcome run();
  // After the jumps have been taken back: gives the host the signals that the engine was given.
  void hand_signals_to(const Library& host) const;

 private:
  struct Unref {
    void operator()(GSignalGroup* group) const { g_object_unref(group); }
  };
  // The only class that is needed anyway and has a property to bind, and a signal besides `notify`.
  using Group = std::unique_ptr<GSignalGroup, Unref>;

  bool notifies();
  bool sweeps_in_dispose();
  bool sweeps_in_last_unref();
  bool registers_group_signals();
  bool connects_by_specs();
  bool binds();
  bool parses_for_groups();
  bool groups();

  [[nodiscard]] static Group new_group() { return Group{g_signal_group_new(G_TYPE_SIGNAL_GROUP)}; }
  [[nodiscard]] bool has_handler(const Group& instance, guint signal_id,
                                 guint more_criteria = 0) const;

  const FunctionTable& engine_;
  Silence silence_;
  Scratch::Counts counts_;
  Scratch scratch_{engine_};
  Group subject_;
  Group partner_;
  guint bind_id_ = 0;
};

}  // namespace gsig::host
