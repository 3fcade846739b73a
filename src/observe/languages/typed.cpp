#include "observe/languages/typed.hpp"

#include <cstring>

#include "observe/capture/peek.hpp"
#include "observe/runtime/errno_guard.hpp"
#include "observe/runtime/findings.hpp"

namespace gsig::observe {
namespace typed {
namespace {

using Role = record::Capture::Role;
using Word = std::uintptr_t;

// A command that is stopped, or stuck on its output, must not hold the program up for good.
constexpr record::Nanoseconds kPatience = 20 * kSecond;

// Glib::SignalProxyConnectionNode, which is the same in glibmm 2.4 and 2.68.
struct GlibmmNode {
  gulong id;
  Word slot_rep;
  bool is_blocked;
  Word instance;
};

// Where sigc::internal::slot_rep has its `call_`. libsigc++ 3 puts a vtable first.
std::size_t call_offset_in(std::string_view library) {
  if (library.find("/libglibmm-") == library.npos)
    return 0;
  return library.find("/libglibmm-2.4.") != library.npos ? sizeof(Word) : 2 * sizeof(Word);
}

// What a distribution has installed is stripped, and most of it is C.
bool is_the_systems(std::string_view library) {
  return library.starts_with("/usr/lib") || library.starts_with("/lib");
}

struct Method {
  Word pointer;
  Word adjustment;

  [[nodiscard]] Word code_for(Word receiver) const {
#if defined(__arm__) || defined(__aarch64__) || defined(__mips__)
    const bool is_virtual = (adjustment & 1) != 0;
    const Word self = receiver + (adjustment >> 1);
    const Word slot = pointer;
#else
    const bool is_virtual = (pointer & 1) != 0;
    const Word self = receiver + adjustment;
    const Word slot = pointer - 1;
#endif
    return is_virtual ? peek<Word>(peek<Word>(self).value_or(0) + slot).value_or(0) : pointer;
  }
};

Word hash_of(std::string_view bytes) { return std::hash<std::string_view>{}(bytes); }

Word hash_of_text(Word address) {
  const auto start = peek<std::array<char, 128>>(address);
  return start && std::memchr(start->data(), 0, start->size()) != nullptr ? hash_of(start->data())
                                                                          : address;
}

template <typename T>
T read_as(std::string_view bytes) {
  T value{};
  std::memcpy(&value, bytes.data(), std::min(bytes.size(), sizeof value));
  return value;
}

// Leaves the callable as it is if the data cannot be read.
void read_captures(const record::Layout& layout, Word data, Callable& callable) {
  if (layout.pointer_offset != 0)
    data = peek<Word>(data + layout.pointer_offset).value_or(0);
  std::array<char, record::Layout::kLargest> copy;
  if (layout.size != 0 && !peek(data, std::span{copy}.first(layout.size)))
    return;
  Word identity = callable.function;
  Word function = 0;
  std::optional<Method> method;
  for (const record::Capture& capture : std::span{layout.captures}.first(layout.count)) {
    const std::string_view bytes{copy.data() + capture.offset, capture.size};
    const Word first = read_as<Word>(bytes);
    identity = HashWords{}(
        key(identity, capture.role == Role::text ? hash_of_text(first) : hash_of(bytes)));
    if (capture.role == Role::receiver)
      callable.receiver = first;
    else if (capture.role == Role::function)
      function = first;
    else if (capture.role == Role::method)
      method = read_as<Method>(bytes);
  }
  if (method)
    function = method->code_for(callable.receiver);
  if (function != 0)
    callable.code = callable.function = function;
  if (layout.is_whole)
    callable.identity = identity;
}

}  // namespace
}  // namespace typed

TypedHandlers::Boxed TypedHandlers::unbox(const HandlerDescription& handler, Target target) {
  using namespace typed;
  Boxed boxed{target.code, word(handler.destroy), word(handler.data)};
  // gtk-rs connects by name with a closure, whose one notifier frees the box.
  if (const GClosure* closure = handler.closure;
      target.is_marshaller && closure->n_fnotifiers == 1 && closure->n_guards == 0) {
    boxed.notifier = word(closure->notifiers[0].notify);
    boxed.data = word(closure->notifiers[0].data);
  }
  const Libraries::Library* library =
      boxed.notifier != 0 ? recorder_.libraries().find(boxed.notifier) : nullptr;
  if (library == nullptr)
    return {};
  const std::size_t call_offset = call_offset_in(library->name);
  if (call_offset == 0)
    return library->holds(boxed.thunk) ? boxed : Boxed{};
  const std::optional<GlibmmNode> node = peek<GlibmmNode>(boxed.data);
  if (!node || node->instance != word(handler.instance))
    return {};
  return {peek<Word>(node->slot_rep + call_offset).value_or(0), 0, node->slot_rep};
}

record::LayoutRequest* TypedHandlers::question_about(const Boxed& boxed) {
  const Libraries::Library* library = recorder_.libraries().find(boxed.thunk);
  if (library == nullptr || typed::is_the_systems(library->name))
    return nullptr;
  const record::Code thunk = recorder_.code(boxed.thunk);
  const record::Code notifier = recorder_.code(boxed.notifier);
  if (undescribed_.contains(word(thunk.library)))
    return nullptr;
  return intern(questions_, key(thunk.library, thunk.offset, notifier.offset), [&] {
    auto& question = recorder_.publish<record::LayoutRequest>([&](record::LayoutRequest& created) {
      created.thunk = thunk;
      created.notifier = notifier;
      sem_init(&created.reply.given, 1, 0);
    });
    file_.ring();
    return &question;
  });
}

TypedHandlers::Inspection TypedHandlers::inspect(const HandlerDescription& handler, Target target) {
  const Boxed boxed = unbox(handler, target);
  if (boxed.thunk == 0) [[likely]]
    return {};
  record::LayoutRequest* question = question_about(boxed);
  const bool is_answered = question != nullptr && question->reply.is_given;
  const bool is_glibmms = boxed.thunk != target.code;
  // A trace's command may be stuck on its output. Only a slot's name is worth that risk.
  const bool may_wait = is_glibmms || file_.header().settings.mode != record::Mode::trace;
  if (question != nullptr && !is_answered && may_wait && !has_given_up_)
    return {.question = question};
  if (is_answered && question->lacks_debug_information)
    undescribed_.insert(word(question->thunk.library));

  const bool has_layout = is_answered && (question->layout.is_whole || question->layout.count != 0);
  if (!has_layout && !is_glibmms)
    return {};
  Callable callable{.identity = HashWords{}(key(boxed.thunk, boxed.data)),
                    .function = boxed.thunk,
                    .code = is_glibmms ? boxed.thunk : 0};
  if (has_layout)
    typed::read_captures(question->layout, boxed.data, callable);
  return {callable};
}

void TypedHandlers::await(record::LayoutRequest& question) {
  const ErrnoGuard errno_guard;
  if (!await_reply(file_, question.reply, now() + typed::kPatience))
    has_given_up_ = true;
}

}  // namespace gsig::observe
