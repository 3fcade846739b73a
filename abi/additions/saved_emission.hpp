// One emission's instance and arguments, kept so that a handler can be called with them later.
#pragma once

#include <glib-object.h>

#include <span>

#include "base/memory.hpp"

namespace gsig {

// Gives the unset values at `to` a copy of their own of each of `from`.
inline void copy_values(std::span<const GValue> from, GValue* to) {
  for (const GValue& value : from)
    g_value_copy(&value, g_value_init(to++, G_VALUE_TYPE(&value)));
}

class SavedEmission {
 public:
  SavedEmission(std::span<const GValue> values, const GSignalInvocationHint& hint,
                GClosureMarshal marshal)
      : values_(create_array<GValue>(values.size()), values.size()),
        hint_(hint),
        marshal_(marshal) {
    // g_signal_emitv() lets the instance come as a bare pointer, whose copy would not hold it.
    g_value_init_from_instance(&values_[0], g_value_peek_pointer(&values[0]));
    copy_values(values.subspan(1), values_.data() + 1);
  }
  SavedEmission(const SavedEmission&) = delete;
  SavedEmission& operator=(const SavedEmission&) = delete;

  // The instance goes last, as at the end of an emission.
  ~SavedEmission() {
    for (GValue& argument : values_.subspan(1))
      g_value_unset(&argument);
    g_value_unset(&values_[0]);
    deallocate(values_.data());
  }

  [[nodiscard]] gpointer instance() const { return g_value_peek_pointer(&values_[0]); }

  void call(GClosure* handler) {
    marshal_(handler, nullptr, static_cast<guint>(values_.size()), values_.data(), &hint_, nullptr);
  }

 private:
  std::span<GValue> values_;
  GSignalInvocationHint hint_;
  GClosureMarshal marshal_;
};

}  // namespace gsig
