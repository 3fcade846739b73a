// A signal function is given null, a finalized object, or anything else that is no instance.
//
// Invariant: it keeps the last death at each of a fixed number of addresses, and the last handlers
// that went with their instances.

#include <algorithm>

#include "observe/capture/peek.hpp"
#include "observe/capture/raw_stack.hpp"
#include "observe/runtime/listeners.hpp"

namespace gsig::observe::checks::dead_instance {
namespace {

constexpr std::size_t kSlots = 4096;
constexpr std::size_t kHandlersShown = 3;
constexpr std::uintptr_t kLowestAddress = 4096;

struct Death {
  std::uintptr_t address = 0;
  GType type = 0;
  RawStack stack;
};

struct SweptHandler {
  std::uintptr_t instance = 0;
  GType type = 0;
  gulong id = 0;
  record::Ref<record::Signal> signal;
  record::Ref<record::Callee> callee;
  record::Ref<record::Stack> stack;
};

constinit std::array<std::atomic<std::uintptr_t>, kSlots> known_classes{};
constinit std::array<Death, kSlots> deaths{};                 // The leaf lock guards it.
constinit std::array<SweptHandler, kSlots> swept_handlers{};  // A ring, under the module's lock.
constinit std::size_t swept_count = 0;

std::size_t slot_of(std::uintptr_t address) { return HashWords{}(key(address)) % kSlots; }

// A derived type is the address of GLib's record of it, which has its name near the start.
bool is_type(GType type) {
  return type <= G_TYPE_FUNDAMENTAL_MAX
             ? G_TYPE_IS_INSTANTIATABLE(type)
             : type % sizeof type == 0 && peek<std::array<GType, 8>>(type) &&
                   g_type_name(type) != nullptr && g_type_from_name(g_type_name(type)) == type;
}

[[gnu::cold]] bool learn_class(std::uintptr_t address) {
  const ErrnoGuard errno_guard;
  const std::optional<GType> type = peek<GType>(address);
  // Where a sandbox forbids peeking, nothing is known against it.
  if (address != 0 && (type ? is_type(*type) : !peek<char>(word(&address)))) {
    known_classes[slot_of(address)] = address;
    return true;
  }
  return false;
}

// GLib clears an instance's class when it frees it, and the allocator may write there too. Reading
// that word is what GLib's own check is about to do.
bool is_instance(std::uintptr_t address) {
  if (address < kLowestAddress)
    return false;
  const std::uintptr_t klass = word(reinterpret_cast<const GTypeInstance*>(address)->g_class);
  return (klass != 0 && known_classes[slot_of(klass)] == klass) || learn_class(klass);
}

class Check {
 public:
  explicit Check(Runtime& runtime) : runtime_{runtime} {
    runtime.events.instance_given.listen(this, &Check::given);
    runtime.events.disconnected.listen(disconnected);
    runtime.events.finalizing.listen(this, &Check::finalizing);
    runtime.events.ending.listen(this, &Check::ending);
  }

 private:
  static void disconnected(const LiveHandler& handler, Removal why, pid_t /*running_on*/) {
    if (why == Removal::swept)
      swept_handlers[swept_count++ % kSlots] = {
          word(handler.instance), handler.type,   handler.id,
          handler.signal,         handler.callee, handler.stack};
  }

  void finalizing(GObject* object) {
    static_cast<void>(runtime_.thread());  // From then on, a crash is told.
    const RawStack here = RawStack::here(runtime_);
    const Runtime::LeafLock lock{runtime_};
    deaths[slot_of(word(object))] = {word(object), G_OBJECT_TYPE(object), here};
  }

  void given(gconstpointer instance, const char* function, const SignalGiven& signal) {
    if (is_instance(word(instance))) [[likely]]
      return;
    const Runtime::Lock lock{runtime_};
    const Death death = [&] {
      const Runtime::LeafLock leaf_lock{runtime_};
      return deaths[slot_of(word(instance))];
    }();
    report(word(instance), function, signal, death, runtime_.here());
  }

  // To be fast, an emission looks at its instance's class before it tells anyone. If the allocator
  // has written there, the engine crashes with the instance in a register.
  void ending(const Ending& ending) {
    if (!ending.is_crash || !runtime_.recorder.is_own(ending.at.return_address))
      return;
    for (const std::uintptr_t address : ending.registers) {
      const Death& death = deaths[slot_of(address)];
      const auto klass =
          address != 0 && death.address == address ? peek<GTypeInstance>(address) : std::nullopt;
      if (!klass || learn_class(word(klass->g_class)))
        continue;
      std::array<StackFrame, 32> space;
      std::vector<std::uintptr_t> addresses;
      for (const StackFrame& frame : runtime_.recorder.unwind_from(ending.at, space)) {
        addresses.push_back(frame.return_address);
      }
      return report(address, "g_signal_emit", {}, death, runtime_.recorder.stack_of(addresses));
    }
  }

  // The one with the id, or else the last that went with an instance at this address.
  static std::vector<SweptHandler> handlers_of(std::uintptr_t instance, gulong id, GType type) {
    std::vector<SweptHandler> found;
    for (std::size_t age = 1; age <= kSlots && found.size() < kHandlersShown; ++age) {
      const SweptHandler& handler = swept_handlers[(swept_count - age) % kSlots];
      if (handler.instance == instance && (id != 0 ? handler.id == id : handler.type == type))
        found.push_back(handler);
      else if (!found.empty())
        break;
    }
    return found;
  }

  void report(std::uintptr_t instance, const char* function, const SignalGiven& signal,
              const Death& death, record::Ref<record::Stack> here) {
    const bool is_known = instance != 0 && death.address == instance;
    const char* name = signal.id != 0 ? g_signal_name(signal.id) : signal.name;
    const std::vector<SweptHandler> handlers =
        instance != 0 && name == nullptr
            ? handlers_of(instance, signal.handler_id, is_known ? death.type : 0)
            : std::vector<SweptHandler>{};
    const GType type = !handlers.empty() ? handlers.front().type : is_known ? death.type : 0;
    // Another object may have lived and died at the address since.
    const bool tells_death = is_known && death.type == type;
    const Key<3> identity =
        key(here, type, tells_death ? HashWords{}(death.stack.return_addresses) : 0);
    runtime_.findings.raise(record::Kind::dead_instance, identity, [&](Evidence& evidence) {
      const char* unknown = instance == 0 ? "NULL" : "invalid";
      evidence.signal = runtime_.file.add(
          record::Signal{runtime_.recorder.text(type != 0 ? g_type_name(type) : unknown),
                         runtime_.file.add_text(name != nullptr ? name : ""),
                         {}});
      if (handlers.size() == 1) {
        evidence.signal = handlers.front().signal;
        evidence.callee = handlers.front().callee;
      }
      evidence.place("called", here);
      if (tells_death)
        evidence.place("object died", death.stack.record(runtime_.recorder));
      for (const SweptHandler& handler : handlers) {
        evidence.place("connected", handler.stack);
      }
      evidence.add("instance", instance)
          .add("handler_id", signal.handler_id)
          .add("function", function)
          .add("reason", instance == 0 ? "null"
                         : type != 0   ? "finalized"
                                       : "invalid");
    });
  }

  Runtime& runtime_;
};

}  // namespace

void start(Runtime& runtime) { start_listener<Check>(runtime); }

}  // namespace gsig::observe::checks::dead_instance
