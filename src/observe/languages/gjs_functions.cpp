#include "observe/languages/gjs_functions.hpp"

#include <array>
#include <cstring>
#include <memory>

#include "observe/capture/peek.hpp"

namespace gsig::observe::gjs {
namespace {

using Text = std::unique_ptr<char, decltype(&g_free)>;

constexpr int kMostLayers = 8;

// In bytes.
constexpr std::size_t kFixedSlots = 24;
constexpr std::size_t kScriptFunction = 16;
constexpr std::size_t kScriptStart = 32;
constexpr std::size_t kShapeFlags = 8;

// Slots.
constexpr std::size_t kFunctionFlags = 0;
constexpr std::size_t kFunctionScope = 1;
constexpr std::size_t kFunctionScript = 2;
constexpr std::size_t kEnclosingScope = 0;
constexpr std::size_t kFirstVariable = 2;

constexpr std::uintptr_t kHasScript = 1U << 5;
constexpr std::uint64_t kFirstTag = std::uint64_t{1} << 48;  // A lower value may be a C pointer.

// The object that a JS::Value holds, or 0.
Cell object_in(std::uint64_t value) {
  constexpr std::uint64_t kObjectTag = 0xfffe'0000'0000'0000;
  return value >= kObjectTag ? value ^ kObjectTag : 0;
}

void mix(Callable& callable, std::uintptr_t part) {
  callable.identity = HashWords{}(key(callable.identity, part));
}

}  // namespace

bool is_bindings_file(std::string_view url) {
  return url == "self-hosted" || url.starts_with("resource:///org/gnome/gjs/");
}

std::string path_of(std::string_view url) {
  // A module is loaded afresh by adding a query.
  const std::string plain{url.substr(0, url.find('?'))};
  const Text path{
      url.starts_with("file://") ? g_filename_from_uri(plain.c_str(), nullptr, nullptr) : nullptr,
      g_free};
  return std::string{path ? path.get() : url};
}

Functions::Functions(void* library) : Symbols{library} {
  const auto version = optional<const char*()>({"_Z27JS_GetImplementationVersionv"});
  is_layout_known_ = version != nullptr &&
                     std::string_view{version()}.starts_with("JavaScript-C102.") &&
                     sizeof(Cell) == 8 && stable_hash_ != nullptr && bound_target_ != nullptr;
}

template <typename T>
T Functions::read(std::uintptr_t address) const {
  return is_layout_known_ ? *reinterpret_cast<const T*>(address) : peek<T>(address).value_or(T{});
}
template std::uintptr_t Functions::read(std::uintptr_t) const;

Cell Functions::slot(Cell object, std::size_t index) const {
  return read(object + kFixedSlots + index * sizeof(std::uint64_t));
}

// An object begins with its shape, that with its base, that with its class, and that with its name.
bool Functions::is_of_class(Cell object, std::string_view name) const {
  const std::uintptr_t text = read(read(read(read(object))));
  if (is_layout_known_)
    return reinterpret_cast<const char*>(text) == name;
  const auto start = read<std::array<char, 24>>(text);
  return std::string_view{start.data(), strnlen(start.data(), start.size())} == name;
}

Cell Functions::script_of(Cell function) const {
  if (!is_of_class(function, "Function") || (slot(function, kFunctionFlags) & kHasScript) == 0)
    return 0;
  const Cell script = slot(function, kFunctionScript);
  // It is null while the function is being made.
  return script != 0 && (is_layout_known_ ||
                         slot(read(script + kScriptFunction), kFunctionScript) == script)
             ? script
             : 0;
}

std::string_view Functions::file_of(Cell script) const {
  const char* file = script_file_(script);
  return file != nullptr ? file : "";
}

std::uint32_t Functions::position_of(Cell script) const {
  return read<std::uint32_t>(script + kScriptStart);
}

std::string Functions::name_of(Context* context, Cell script) const {
  const Cell function = read(script + kScriptFunction);
  if (function == 0)
    return is_layout_known_ ? "<top level>" : "";
  if (!is_complete() || script_of(function) != script)
    return {};
  const Cell name = display_name_(function);
  std::vector<gunichar2> letters(name != 0 ? string_length_(name) : 0);
  if (letters.empty())
    return "<anonymous>";
  for (std::size_t index = 0; index < letters.size(); ++index) {
    string_char_(context, name, index, &letters[index]);
  }
  const Text text{g_utf16_to_utf8(letters.data(), std::ssize(letters), nullptr, nullptr, nullptr),
                  g_free};
  return text ? text.get() : "";
}

std::uintptr_t Functions::id_of(Cell object) const {
  return object != 0 && is_layout_known_ ? stable_hash_(&object) : 0;
}

// A wrapper's first slot points to a record of GJS, which has a prototype and then the GObject.
std::uintptr_t Functions::as_receiver(Cell object) const {
  const bool is_wrapper = object != 0 && is_of_class(object, "GObject_Object");
  const std::uintptr_t record = is_wrapper ? slot(object, 0) : 0;
  const bool is_instance = record != 0 && record < kFirstTag && read(record) != 0;
  const std::uintptr_t wrapped = is_instance ? read(record + sizeof record) : 0;
  return wrapped != 0 ? wrapped : id_of(object);
}

// A variable that holds no object is a closure's own state, like a counter or the id of its
// handler.
Functions::Captures Functions::captures_of(Cell function) const {
  Captures captures{{}, object_in(slot(function, kFunctionScope))};
  for (bool is_call = false; !is_call && captures.rest != 0;) {
    const Cell scope = captures.rest;
    is_call = is_of_class(scope, "Call");
    // The global one has its `this` where a block has its description.
    if (!is_call && (!is_of_class(scope, "LexicalEnvironment") || object_in(slot(scope, 1)) != 0))
      break;
    const auto flags = read<std::uint32_t>(read(scope) + kShapeFlags);
    const std::size_t fixed = flags >> 5 & 0x1f;
    const std::size_t used = flags >> 10 & 0x3ff;
    if (used > fixed || used < kFirstVariable)
      break;
    for (std::size_t index = kFirstVariable; index < used; ++index) {
      const Cell object = object_in(slot(scope, index));
      if (object == 0)
        return captures;
      captures.objects.push_back(object);
    }
    captures.rest = object_in(slot(scope, kEnclosingScope));
  }
  return captures;
}

Cell Functions::unbind(Cell object, Callable& callable) const {
  // From SpiderMonkey 115, this is a class of its own, whose first slot is the target.
  if (!is_layout_known_)
    return is_of_class(object, "BoundFunctionObject") ? object_in(slot(object, 0)) : 0;
  const Cell target = is_of_class(object, "Function") ? bound_target_(object) : 0;
  if (target == 0)
    return 0;
  if (bound_this_ != nullptr)
    callable.receiver = as_receiver(object_in(*bound_this_(object)));
  const bool is_plain = callable.receiver != 0 && bound_argument_count_ != nullptr &&
                        bound_argument_count_(object) == 0;
  mix(callable, is_plain ? callable.receiver : id_of(object));
  return target;
}

// GJS calls an on_ method from a wrapper, which has captured it.
Cell Functions::wrapped_by(Cell wrapper) const {
  if (is_layout_known_) {
    for (const Cell object : captures_of(wrapper).objects) {
      if (const Cell script = script_of(object); script != 0 && !is_bindings_file(file_of(script)))
        return object;
    }
  }
  return 0;
}

std::optional<Callable> Functions::inspect(Context* context, Cell object) {
  if (!is_complete() || object == 0)
    return std::nullopt;
  Callable callable;
  Cell script = 0;
  for (int layer = 0; layer < kMostLayers; ++layer) {
    Cell inner = unbind(object, callable);
    script = inner == 0 ? script_of(object) : 0;
    if (script != 0 && is_bindings_file(file_of(script)))
      inner = wrapped_by(object);
    if (inner == 0)
      break;
    object = inner;
  }
  if (script == 0)
    return std::nullopt;

  const std::string_view file = file_of(script);
  const SourceLine& definition =
      intern(definitions_, key(std::hash<std::string_view>{}(file), position_of(script)), [&] {
        return SourceLine{kName, name_of(context, script), path_of(file),
                          script_line_(context, script)};
      });
  callable.definition = definition;
  callable.function = word(&definition);
  if (!is_layout_known_)
    return callable;

  // Each evaluation of an arrow makes a new function, so it is identified by its code and by what
  // it has captured.
  const Captures captures = captures_of(object);
  mix(callable, callable.function);
  mix(callable, id_of(captures.rest));
  for (const Cell captured : captures.objects) {
    mix(callable, id_of(captured));
  }
  if (callable.receiver == 0 && captures.objects.size() == 1)
    callable.receiver = as_receiver(captures.objects.front());
  return callable;
}

}  // namespace gsig::observe::gjs
