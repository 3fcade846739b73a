// One emission's instance and arguments, kept so that a handler can be called with them later.
#pragma once

#include <glib-object.h>

#include <span>

#include "base/memory.hpp"

namespace gsig {

class SavedEmission {
 public:
  SavedEmission(std::span<const GValue> values, const GSignalInvocationHint& hint,
                GClosureMarshal marshal)
      : values_(create_array<GValue>(values.size()), values.size()),
        hint_(hint),
        marshal_(marshal) {
    // g_signal_emitv() lets the instance come as a bare pointer, whose copy would not hold it.
    g_value_init_from_instance(&values_[0], g_value_peek_pointer(&values[0]));
    for (std::size_t i = 1; i < values.size(); ++i)
      g_value_copy(&values[i], g_value_init(&values_[i], G_VALUE_TYPE(&values[i])));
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
