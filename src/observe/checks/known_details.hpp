// The details that well-known signals of GIO, GStreamer and GTK can be emitted with.
//
// Invariant: the module links none of those libraries, so it knows their types by name.
#pragma once

#include <atomic>
#include <optional>
#include <vector>

#include "handlers/description.hpp"

namespace gsig::observe {

class KnownDetails {
 public:
  struct Choice {
    const char* noun = "";           // What a detail names: "key".
    std::vector<const char*> names;  // They are interned.
  };

  // Comes first, and without the module's lock, as it may ask the loader.
  void prepare(const HandlerDescription& handler);
  // What the handler's detail should have been. Nothing if it is right, or if that is not known.
  [[nodiscard]] std::optional<Choice> choice_if_dead(const HandlerDescription& handler) const;

 private:
  struct SchemaFunctions;

  [[nodiscard]] std::optional<Choice> keys_unless_one_is(GObject* settings, const char* name) const;

  std::atomic<const SchemaFunctions*> schemas_ = nullptr;
};

}  // namespace gsig::observe
