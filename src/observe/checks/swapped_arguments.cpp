// Tells the types of the instance and the data that each C callback is connected with. Only debug
// information, which the command reads, shows whether it wants them the other way round.

#include "observe/capture/peek.hpp"
#include "observe/capture/types.hpp"
#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::swapped_arguments {
namespace {

void describe(const LiveHandler& handler, Evidence& evidence) {
  const GSignalQuery signal = query_signal(handler.signal_id);
  const GType data_type = type_of_object(handler.data);
  evidence.about(handler)
      .place("connected", handler.stack)
      .add("is_swapped", word(handler.swapped))
      .add("signal_parameters", signal.n_params)
      .add("instance_types", type_names(handler.type))
      .add("data_types", type_names(data_type));
  // Where a sandbox forbids such reads, all data looks as if it were no object.
  if (data_type == 0 && !peek<GTypeInstance>(word(handler.instance)))
    evidence.add("is_data_unreadable", 1);
}

}  // namespace

void start(Runtime& runtime) {
  runtime.events.connected.listen([&runtime](const LiveHandler& handler) {
    if (handler.target.is_marshaller || handler.data == handler.instance ||
        (handler.data == nullptr && !handler.swapped))
      return;
    // A program asks hundreds of these questions, and nearly all are no finding.
    runtime.findings.raise(
        record::Kind::swapped_arguments, key(handler.callee, handler.signal, handler.swapped),
        [&](Evidence& evidence) { describe(handler, evidence); }, Findings::Wait::no);
  });
}

}  // namespace gsig::observe::checks::swapped_arguments
