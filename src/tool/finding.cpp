#include "tool/finding.hpp"

#include <algorithm>

#include "tool/binary.hpp"
#include "tool/signature.hpp"
#include "tool/text.hpp"

namespace gsig::tool {
namespace {

using record::Cause;
using Names = std::vector<std::string>;

// In the order of record::Role.
constexpr std::array kRoles{"connected",    "emitted", "object died", "blocked", "unblocked",
                            "disconnected", "removed", "called",      "running", "main thread"};

struct IdFault {
  Cause cause;
  const char* reason;
  const char* story;
  const char* fix;
};

constexpr const char* kForgetTheId =
    "Zero the stored id when that happens, or ask g_signal_handler_is_connected() first.";
constexpr const char* kClearTheId =
    "Use g_clear_signal_handler() wherever it is disconnected. That zeroes the stored id, so that "
    "a later call does nothing.";

constexpr std::array kIdFaults{
    IdFault{Cause::id_of_other_instance, "other-instance", "on another instance than its own",
            "Pass the instance that the handler was connected to. The handler is still connected."},
    IdFault{Cause::id_disconnected, "disconnected", "after it had already been disconnected",
            kClearTheId},
    IdFault{Cause::id_disconnected_by_match, "disconnected-by-match",
            "after it had already been disconnected by its function or data",
            "Disconnect it in one way only, or zero the stored id after the first."},
    IdFault{Cause::id_closure_invalidated, "closure-invalidated",
            "after it had gone because its closure was invalidated", kForgetTheId},
    IdFault{Cause::id_object_disposed, "object-disposed",
            "after it had gone with the object given to g_signal_connect_object()",
            "Leave the disconnect to g_signal_connect_object(), or ask "
            "g_signal_handler_is_connected() first."},
    IdFault{Cause::id_swept, "instance-disposed",
            "after it had gone when its instance was disposed", kForgetTheId},
    IdFault{Cause::id_forgotten, "removed-long-ago",
            "after it had been removed, too long ago to say where", kClearTheId},
    IdFault{Cause::id_never_issued, "never-issued", "but no connection has had that id",
            "Pass the id that g_signal_connect() returned. This one may be uninitialized, or the "
            "id of a signal or a source."},
};

std::string quoted_choice(Names names, const std::string& prefix = {}) {
  for (std::string& name : names) {
    name.insert(0, '"' + prefix).append("\"");
  }
  return join(names, " or ");
}

class Explainer {
 public:
  Explainer(Resolver& resolver, const record::Finding& recorded)
      : resolver_{resolver}, ledger_{resolver.ledger()}, recorded_{recorded} {
    finding_.signal = resolver.signal(recorded.signal);
    if (recorded.callee)
      finding_.callback = resolver.callback(recorded.callee);
    if (const record::Process* process = ledger_.at(recorded.process)) {
      finding_.process_id = process->id;
      finding_.program = resolver.text(process->program);
    }
    for (const record::Event& event : ledger_.at(recorded.events)) {
      finding_.places.push_back({kRoles[static_cast<std::size_t>(event.role) % kRoles.size()],
                                 resolver.stack(event.stack), event.thread.id,
                                 resolver.text(event.thread.name)});
    }
    if (recorded.instance != 0)
      tell("instance", hex(recorded.instance));
    if (recorded.handler_id != 0)
      tell("handler_id", recorded.handler_id);
  }

  Finding signature_mismatch(const Mismatch& mismatch) {
    tell("wanted", mismatch.wanted);
    tell("actual", mismatch.actual);
    return say("signature-mismatch",
               callback() + " does not fit " + signal() + ": " + mismatch.reason,
               "Declare the callback with the wanted signature. It may leave out trailing "
               "parameters, but no others.");
  }

  std::optional<Finding> by_cause() {
    switch (recorded_.cause) {
      case Cause::dead_user_data:
        return dead_user_data();
      case Cause::handler_growth:
        return handler_growth();
      case Cause::self_reference:
        return self_reference();
      case Cause::unknown_signal:
        return unknown_signal();
      case Cause::dead_detail:
        return dead_detail();
      case Cause::emission_cycle:
        return emission_cycle();
      case Cause::disconnect_while_running:
        return disconnect_while_running();
      case Cause::wrong_thread:
        return wrong_thread();
      default:
        return bad_handler_id();
    }
  }

 private:
  [[nodiscard]] std::string signal() const { return finding_.signal.label(); }
  [[nodiscard]] std::string callback() const {
    return finding_.callback.value_or(Callback{}).name();
  }
  [[nodiscard]] Place place(std::size_t index) const {
    return index < finding_.places.size() ? finding_.places[index] : Place{};
  }

  [[nodiscard]] Names names(record::List<record::Text> list) const {
    Names result;
    for (const record::Text& name : ledger_.at(list)) {
      result.push_back(resolver_.text(name));
    }
    return result;
  }

  void tell(const char* name, decltype(Fact::value) value) {
    finding_.facts.push_back({name, std::move(value)});
  }

  Finding say(const char* kind, std::string message, std::string fix) {
    finding_.kind = kind;
    finding_.message = std::move(message);
    finding_.fix = std::move(fix);
    return std::move(finding_);
  }

  Finding dead_user_data() {
    const std::string type = resolver_.text(recorded_.other_type);
    tell("data", hex(recorded_.other_instance));
    tell("data_type", type);
    return say("dead-user-data",
               callback() + " is about to be called for " + signal() + " with a finalized " + type +
                   " as its data",
               "Connect with g_signal_connect_object(), which disconnects when the object goes, or "
               "disconnect in the object's dispose.");
  }

  Finding handler_growth() {
    const std::uint64_t handlers = recorded_.amount;
    tell("handlers", handlers);
    return say("handler-growth",
               callback() + " is connected to one " + signal() + " " + std::to_string(handlers) +
                   " times, with the same data",
               "Connect once, or keep the id and call g_clear_signal_handler() before connecting "
               "again.");
  }

  std::optional<Finding> self_reference() {
    for (const record::Code& release : ledger_.at(recorded_.unproven_releases)) {
      if (!resolver_.binary(release).passes_argument_to(release.offset, "g_object_unref"))
        return std::nullopt;
    }
    const std::uint64_t handlers = recorded_.amount;
    tell("handlers", handlers);
    return say("self-reference",
               "at exit, a " + finding_.signal.type + " is kept alive only by " +
                   count_of(handlers, "handler") + " of its own, first for " + signal(),
               "Pass the instance without a reference, since its handlers cannot outlive it. Or "
               "disconnect them before the last other reference is dropped.");
  }

  std::optional<Finding> bad_handler_id() {
    const auto* fault = std::find_if(kIdFaults.begin(), kIdFaults.end(), [&](const IdFault& other) {
      return other.cause == recorded_.cause;
    });
    if (fault == kIdFaults.end())
      return std::nullopt;
    const std::string used_on = resolver_.text(recorded_.other_type);
    tell("reason", fault->reason);
    tell("used_on", hex(recorded_.other_instance));
    tell("used_on_type", used_on);
    std::string message = "handler " + std::to_string(recorded_.handler_id) + " of " + signal() +
                          " was " + place(0).role + " " + fault->story;
    if (recorded_.other_instance != recorded_.instance)
      message += ": it belongs to " + finding_.signal.type + " " + hex(recorded_.instance) +
                 ", not " + used_on + " " + hex(recorded_.other_instance);
    return say("bad-handler-id", message, fault->fix);
  }

  Finding unknown_signal() {
    const std::string& given = finding_.signal.name;
    const std::string name = given.substr(0, given.find(':'));
    Names nearest = nearest_names(name, names(recorded_.signal_names));
    const std::size_t detail = given.find_first_not_of(':', name.size());
    for (std::string& candidate : nearest) {
      candidate += detail != std::string::npos ? "::" + given.substr(detail) : "";
    }
    const Names properties = names(recorded_.property_names);
    std::string property = name;
    std::replace(property.begin(), property.end(), '_', '-');
    if (std::count(properties.begin(), properties.end(), property) != 0)
      nearest.insert(nearest.begin(), "notify::" + property);
    tell("suggestions", nearest);
    return say("unknown-signal", finding_.signal.type + " has no signal \"" + given + "\"",
               "Check the instance's type and the name" +
                   (nearest.empty() ? "." : ". The nearest is " + quoted_choice(nearest) + "."));
  }

  Finding dead_detail() {
    const Names nearest = nearest_names(finding_.signal.detail, names(recorded_.property_names));
    tell("suggestions", nearest);
    return say("dead-detail",
               callback() + " will never be called for " + signal() +
                   ": no property is spelled \"" + finding_.signal.detail + "\"",
               nearest.empty() ? "Connect to another instance: this one has no properties."
                               : "Connect to " + quoted_choice(nearest, "notify::") +
                                     ". A detail must be the property's name exactly.");
  }

  Finding emission_cycle() {
    for (const record::CycleStep& step : ledger_.at(recorded_.cycle)) {
      finding_.cycle.push_back({resolver_.signal(step.signal), hex(step.instance), std::nullopt});
      if (step.callee)
        finding_.cycle.back().callback = resolver_.callback(step.callee);
    }
    const std::uint64_t depth = recorded_.amount;
    tell("depth", depth);
    return say("emission-cycle",
               signal() + " is nested " + std::to_string(depth) + " deep in itself on one instance",
               "Emit only when something has changed, or block the handler around the call that "
               "leads back to it, with g_signal_handler_block().");
  }

  std::optional<Finding> disconnect_while_running() {
    // GLib guards its own handlers in other ways, as in a GCancellable's source.
    const std::vector<Frame> connected = place(2).stack.frames;
    if (finding_.callback.value_or(Callback{}).frame.author == Author::glib && !connected.empty() &&
        connected.front().author == Author::glib)
      return std::nullopt;
    return say("disconnect-while-running",
               callback() + " was disconnected from " + signal() + " by " + place(1).thread() +
                   " while " + place(0).thread() + " was inside it",
               "Free the handler's data in a destroy notifier, given to g_signal_connect_data(), "
               "or use gsignal_handler_disconnect_and_wait().");
  }

  Finding wrong_thread() {
    return say("wrong-thread",
               signal() + " was emitted on " + place(0).thread() + ", not on the main " +
                   place(1).thread(),
               "Move the call to the main thread, with g_main_context_invoke() or g_idle_add().");
  }

  Resolver& resolver_;
  const Ledger& ledger_;
  const record::Finding& recorded_;
  Finding finding_;
};

}  // namespace

std::string Place::thread() const {
  return "thread " + std::to_string(thread_id) +
         (thread_name.empty() ? "" : " (" + thread_name + ")");
}

std::optional<Finding> explain(Resolver& resolver, const record::Finding& recorded) {
  if (recorded.cause != Cause::signature)
    return Explainer{resolver, recorded}.by_cause();
  const std::optional<Mismatch> mismatch = compare_signature(resolver, recorded);
  if (!mismatch)
    return std::nullopt;
  return Explainer{resolver, recorded}.signature_mismatch(*mismatch);
}

}  // namespace gsig::tool
