// Tells what each signal passes to each C callback. Only debug information, which the command
// reads, shows whether the callback can take it. A script's function is judged by its language.

#include <atomic>
#include <string>

#include "observe/capture/types.hpp"
#include "observe/runtime/listeners.hpp"
#include "observe/runtime/per_thread.hpp"

namespace gsig::observe::checks::signature_mismatch {
namespace {

using record::Passing;

struct Parameter {
  std::string type;
  Passing passing;
  std::size_t size;
  GType object_type = 0;  // Of a class or an interface.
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
      return {name + " *", Passing::typed_instance, sizeof(gpointer), type};
    default:
      return G_TYPE_IS_INSTANTIATABLE(type)
                 ? Parameter{name + " *", Passing::typed_instance, sizeof(gpointer), type}
                 : Parameter{name, Passing::unknown, 0};
  }
}

// The result, and then the parameters as the callback gets them, with the instance and the data.
std::vector<Parameter> signature_of(const LiveHandler& handler) {
  const GSignalQuery signal = query_signal(handler.signal_id);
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
                         .add("size", parameter.size)
                         .add("types", type_names(parameter.object_type)));
  }
  evidence.about(handler)
      .place("connected", handler.stack)
      .add("wanted", wanted)
      .add("passes_data_last", word(!handler.swapped && handler.data != nullptr))
      .add("data_types",
           type_names(handler.target.is_marshaller ? 0 : type_of_object(handler.data)))
      .add("marshaller", runtime.recorder.code(word(engine->signal_marshaller(handler.signal_id))));
}

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    runtime.events.connected.listen(this, &Check::connected);
    runtime.events.call_ended.listen([this](const Level& call) {
      // Relaxed: a suspect's connect comes before its call, and the rest is read under the lock.
      if (suspect_count_.load(std::memory_order_relaxed) != 0 && call.handler != nullptr)
          [[unlikely]]
        try_suspect(*call.handler);
    });
    runtime.events.disconnected.listen([this](const LiveHandler& handler, Removal, pid_t) {
      if (!suspects_.empty())
        suspect_count_ -= suspects_.erase(handler.id);
    });
  }

 private:
  void connected(const LiveHandler& handler) {
    if (handler.language != nullptr && judge_script(handler))
      return;
    if (handler.target.is_marshaller)
      return;
    const int form = handler.swapped ? 2 : handler.data != nullptr ? 1 : 0;
    // A program asks hundreds of these questions, and nearly all are no finding.
    runtime_.findings.raise(
        record::Kind::signature_mismatch, key(handler.callee, handler.signal_id, form),
        [&](Evidence& evidence) { describe(runtime_, handler, evidence); }, Findings::Wait::no);
  }

  // False if its language has no fault to find.
  bool judge_script(const LiveHandler& handler) {
    const GSignalQuery signal = query_signal(handler.signal_id);
    std::optional<Misfit> misfit = handler.language->misfit(handler, signal.n_params + 1);
    if (!misfit)
      return false;
    if (misfit->is_certain) {
      raise(handler, *misfit);
    } else {
      suspects_.emplace(handler.id, std::move(*misfit));
      ++suspect_count_;
    }
    return true;
  }

  // Its first call decides.
  void try_suspect(const LiveHandler& handler) {
    if (handler.language == nullptr)
      return;
    // So that one suspect which is never called does not make all other calls take the lock.
    auto& tried = per_thread<RecentCache<1, bool, 1024>>();
    tried.get(key(handler.id), [&] {
      std::optional<Misfit> misfit = take_suspect(handler.id);
      const ErrnoGuard errno_guard;
      if (misfit && handler.language->has_refused_arguments(*misfit)) {
        const Runtime::Lock lock{runtime_};
        raise(handler, *misfit);
      }
      return true;
    });
  }

  std::optional<Misfit> take_suspect(gulong id) {
    const Runtime::Lock lock{runtime_};
    auto found = suspects_.extract(id);
    if (!found)
      return std::nullopt;
    --suspect_count_;
    return std::move(found.mapped());
  }

  void raise(const LiveHandler& handler, const Misfit& misfit) {
    runtime_.findings.raise(record::Kind::signature_mismatch,
                            key(handler.callee, handler.signal, handler.stack),
                            [&](Evidence& evidence) {
                              describe(runtime_, handler, evidence);
                              evidence.add("fault", misfit.fault)
                                  .add("actual", misfit.parameters)
                                  .add("leading_arguments", misfit.leading)
                                  .add("trailing_arguments", misfit.trailing);
                            });
  }

  Runtime& runtime_;
  // The handlers whose first call must show whether they fit, by id.
  std::unordered_map<gulong, Misfit> suspects_;
  std::atomic<std::size_t> suspect_count_ = 0;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::signature_mismatch
