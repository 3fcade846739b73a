// Tells what each signal passes to each C callback. Only debug information, which the command
// reads, shows whether the callback can take it.

#include <string>

#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::signature_mismatch {
namespace {

using record::Passing;

struct Parameter {
  std::string type;
  Passing passing;
  std::size_t size;
};

Parameter parameter_of(GType marked_type) {
  const GType type = marked_type & ~G_SIGNAL_TYPE_STATIC_SCOPE;
  const std::string name = g_type_name(type);
  switch (G_TYPE_FUNDAMENTAL(type)) {
    case G_TYPE_NONE:
      return {name, Passing::nothing, 0};
    case G_TYPE_CHAR:
    case G_TYPE_UCHAR:
      return {name, Passing::integer, sizeof(gchar)};
    case G_TYPE_BOOLEAN:
    case G_TYPE_INT:
    case G_TYPE_UINT:
    case G_TYPE_ENUM:
    case G_TYPE_FLAGS:
      return {name, Passing::integer, sizeof(gint)};
    case G_TYPE_LONG:
    case G_TYPE_ULONG:
      return {name, Passing::integer, sizeof(glong)};
    case G_TYPE_INT64:
    case G_TYPE_UINT64:
      return {name, Passing::integer, sizeof(gint64)};
    case G_TYPE_FLOAT:
      return {name, Passing::real, sizeof(gfloat)};
    case G_TYPE_DOUBLE:
      return {name, Passing::real, sizeof(gdouble)};
    case G_TYPE_STRING:
      return {"gchar *", Passing::pointer, sizeof(gpointer)};
    case G_TYPE_POINTER:
      return {name, Passing::pointer, sizeof(gpointer)};
    case G_TYPE_BOXED:
    case G_TYPE_VARIANT:
      return {name + " *", Passing::pointer, sizeof(gpointer)};
    case G_TYPE_PARAM:
      return {"GParamSpec *", Passing::typed_instance, sizeof(gpointer)};
    case G_TYPE_INTERFACE:
      return {name + " *", Passing::typed_instance, sizeof(gpointer)};
    default:
      return G_TYPE_IS_INSTANTIATABLE(type)
                 ? Parameter{name + " *", Passing::typed_instance, sizeof(gpointer)}
                 : Parameter{name, Passing::unknown, 0};
  }
}

// The result, and then the parameters as the callback gets them, with the instance and the data.
std::vector<Parameter> signature_of(const LiveHandler& handler) {
  GSignalQuery signal;
  g_signal_query(handler.signal_id, &signal);
  std::vector<Parameter> all{parameter_of(signal.return_type), parameter_of(signal.itype)};
  for (const GType type : std::span{signal.param_types, signal.n_params}) {
    all.push_back(parameter_of(type));
  }
  all.push_back({"gpointer user_data", Passing::pointer, sizeof(gpointer)});
  if (handler.swapped)
    std::swap(all[1], all.back());
  return all;
}

void describe(Runtime& runtime, const LiveHandler& handler, Evidence& evidence) {
  std::vector<Facts> wanted;
  for (const Parameter& parameter : signature_of(handler)) {
    wanted.push_back(evidence.group()
                         .add("type", parameter.type)
                         .add("passing", word(parameter.passing))
                         .add("size", parameter.size));
  }
  evidence.about(handler)
      .place("connected", handler.stack)
      .add("wanted", wanted)
      .add("passes_data_last", word(!handler.swapped && handler.data != nullptr))
      .add("marshaller", runtime.recorder.code(word(engine->signal_marshaller(handler.signal_id))));
}

}  // namespace

void start(Runtime& runtime) {
  runtime.events.connected.listen([&runtime](const LiveHandler& handler) {
    if (handler.target.is_marshaller)
      return;
    const int form = handler.swapped ? 2 : handler.data != nullptr ? 1 : 0;
    // A program asks hundreds of these questions, and nearly all are no finding.
    runtime.findings.raise(
        record::Kind::signature_mismatch, key(handler.callee, handler.signal_id, form),
        [&](Evidence& evidence) { describe(runtime, handler, evidence); }, Findings::Wait::no);
  });
}

}  // namespace gsig::observe::checks::signature_mismatch
