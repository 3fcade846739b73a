#include "observe/runtime/signal_groups.hpp"

#include <algorithm>
#include <string>

namespace gsig::observe {
namespace signal_groups {
namespace {

SignalGroups* only = nullptr;

Key<3> key_of(Target target, std::string signal, const char* detail) {
  std::replace(signal.begin(), signal.end(), '_', '-');
  const std::hash<std::string_view> hash;
  return key(target.code, hash(signal), hash(detail != nullptr ? detail : ""));
}

}  // namespace
}  // namespace signal_groups

SignalGroups::SignalGroups(Runtime& runtime) : runtime_{runtime} {
  signal_groups::only = this;
  if (hooks != nullptr)
    hooks->grouped = [](const GroupedHandler& handler) { signal_groups::only->add(handler); };
}

void SignalGroups::add(const GroupedHandler& handler) {
  if (handler.signal == nullptr || !runtime_.is_usable())
    return;
  const Runtime::Lock lock{runtime_};
  const std::string_view name = handler.signal;
  const std::size_t colons = name.find("::");
  const Key<3> identity = signal_groups::key_of(
      Target::of(handler.callback, static_cast<const GClosure*>(handler.closure)),
      std::string{name.substr(0, colons)}, colons != name.npos ? &name[colons] + 2 : nullptr);
  Origin& origin = intern(origins_, identity, [&] { return Origin{handler.caller, {}}; });
  origin = {origin.caller == handler.caller ? handler.caller : nullptr, runtime_.here()};
}

bool SignalGroups::is_called_by_gobject() {
  std::array<StackFrame, 16> frames;
  for (const StackFrame& frame : runtime_.recorder.unwind(frames)) {
    if (!runtime_.recorder.is_own(frame.return_address)) {
      const Libraries::Library* library = runtime_.recorder.libraries().find(frame.return_address);
      return library != nullptr && library->name.find("libgobject-2.0.") != std::string::npos;
    }
  }
  return false;
}

record::Ref<record::Stack> SignalGroups::origin_of(const HandlerDescription& handler,
                                                   Target target) {
  if (handler.origin == HandlerOrigin::closure && !origins_.empty()) {
    const auto found = origins_.find(signal_groups::key_of(target, g_signal_name(handler.signal_id),
                                                           g_quark_to_string(handler.detail)));
    if (found != origins_.end() && found->second.caller != nullptr && is_called_by_gobject())
      return found->second.stack;
  }
  return runtime_.here();
}

}  // namespace gsig::observe
