#include "observe/capture/ffi_closure.hpp"

#include <ffi.h>

#include "observe/capture/peek.hpp"
#include "observe/runtime/key.hpp"

namespace gsig::observe {

FfiClosure FfiClosure::at(std::uintptr_t code) {
  // libffi either maps the closure itself as code, or has a page of ready-made trampolines, each of
  // which finds its closure at the same place in the next page.
  constexpr std::uintptr_t kTrampolinePage = 4096;
  std::optional<ffi_closure> closure = peek<ffi_closure>(code);
  if (closure && !peek<ffi_cif>(word(closure->cif)))
    closure = peek<ffi_closure>(peek<std::uintptr_t>(code + kTrampolinePage).value_or(0));
  return closure ? FfiClosure{word(closure->fun), word(closure->user_data)} : FfiClosure{};
}

}  // namespace gsig::observe
