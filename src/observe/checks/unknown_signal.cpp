// A name that is given to connect, emit or stop is no signal of the type.

#include "observe/capture/types.hpp"
#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::unknown_signal {

void start(Runtime& runtime) {
  runtime.events.unknown_signal.listen([&runtime](GType type, const char* detailed_name) {
    const auto here = runtime.here();
    const Key<3> identity = key(here, type, std::hash<std::string_view>{}(detailed_name));
    runtime.findings.raise(record::Kind::unknown_signal, identity, [&](Evidence& evidence) {
      evidence.signal = runtime.file.add(record::Signal{
          runtime.recorder.text(g_type_name(type)), runtime.file.add_text(detailed_name), {}});
      evidence.place("called", here)
          .add("signals", signal_names(type))
          .add("properties", property_names(type));
    });
  });
}

}  // namespace gsig::observe::checks::unknown_signal
