#include "observe/languages/python_call.hpp"

#include <algorithm>
#include <utility>

namespace gsig::observe::python {
namespace {

constexpr int kMostLayers = 12;

bool has(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::string arguments(std::size_t count) {
  return std::to_string(count) + (count == 1 ? " argument" : " arguments");
}

}  // namespace

Call::Call(const Interpreter& python, const Object* callable, const Object* extra)
    : python_{python},
      is_alone_{python.is_alone()},
      trailing_{static_cast<unsigned>(python.size(extra))} {
  python.for_each(extra, [&](const Object* argument) { mix(argument); });
  for (int layer = 0; callable != nullptr && layer < kMostLayers; ++layer) {
    if (!Interpreter::is(callable, python.function_type)) {
      if (Interpreter::type_name(callable) == "gi.FunctionInfo")
        introspected_ = callable;
      callable = unbind(callable);
      continue;
    }
    innermost_.function = callable;
    if (outermost_.function == nullptr)
      outermost_ = innermost_;
    const Object* inner = decorated_by(callable);
    if (inner == nullptr)
      add_captures(callable);
    else
      mix(callable);
    callable = inner;
  }
  if (receiver_ == nullptr && trailing_ == 1)
    receiver_ = python.tuple_item(extra, 0);
}

void Call::mix(const Object* part) { identity_ = HashWords{}(key(identity_, part)); }

const Object* Call::unbind(const Object* callable) {
  if (Interpreter::type_name(callable) == "functools.partial")
    return unbind_partial(callable);
  // Each mention of a method makes a new object, so it is identified by its two parts.
  const bool is_method = Interpreter::is(callable, python_.method_type);
  const Object* self = is_method ? python_.method_self(callable) : callable;
  mix(self);
  const Object* function = is_method ? python_.method_function(callable)
                           : is_alone_
                               ? python_.class_attribute(Interpreter::type_of(callable), "__call__")
                               : nullptr;
  if (!is_method && !Interpreter::is(function, python_.function_type))
    return nullptr;
  receiver_ = self;
  ++innermost_.leading;
  return function;
}

const Object* Call::unbind_partial(const Object* partial) {
  python_.for_each(Interpreter::member(partial, "args"), [&](const Object* argument) {
    mix(argument);
    ++innermost_.leading;
    if (Interpreter::type_name(argument).ends_with("_PlaceholderType"))
      innermost_.is_countable = false;
  });
  const Object* keywords = Interpreter::member(partial, "keywords");
  if (Interpreter::is(keywords, python_.dict_type) && python_.dict_size(keywords) != 0) {
    mix(keywords);
    if (std::exchange(innermost_.keywords, keywords) != nullptr || !is_alone_)
      innermost_.is_countable = false;
  }
  return Interpreter::member(partial, "func");
}

// functools.wraps() gives the wrapper the very string that names the function which it captures.
// Without that, a wrapper is known by its shape.
const Object* Call::decorated_by(const Object* wrapper) const {
  const Object* cells = is_alone_ ? python_.function_cells(wrapper) : nullptr;
  const Object* namesake = nullptr;
  const Object* captured = nullptr;
  unsigned count = 0;
  python_.for_each(cells, [&](const Object* cell) {
    const Object* content = Interpreter::cell_content(cell);
    const Object* function =
        Interpreter::is(content, python_.method_type) ? python_.method_function(content) : content;
    if (!Interpreter::is(function, python_.function_type) || function == wrapper)
      return;
    captured = content;
    ++count;
    if (python_.qualified_name(function) == python_.qualified_name(wrapper))
      namesake = content;
  });
  if (count == 0)
    return nullptr;
  const Code code = python_.code(python_.function_code(wrapper));
  const std::string name = python_.text(code.name);
  // Two lambdas of one scope are namesakes too.
  if (name == "<lambda>" && python_.text(python_.qualified_name(wrapper)).ends_with(name))
    return nullptr;
  const bool forwards = code.has_args && (code.has_kwargs || name == "inner" ||
                                          name.find("wrap") != std::string::npos);
  return namesake != nullptr ? namesake : forwards && count == 1 ? captured : nullptr;
}

// Each evaluation of a lambda makes a new function, so it is identified by its code and by what it
// has captured.
void Call::add_captures(const Object* function) {
  const Object* cells = python_.function_cells(function);
  if ((cells != nullptr && !is_alone_) || python_.function_keyword_defaults(function) != nullptr)
    return mix(function);
  mix(python_.function_code(function));
  python_.for_each(python_.function_defaults(function), [&](const Object* value) { mix(value); });
  python_.for_each(cells, [&](const Object* cell) {
    const Object* content = Interpreter::cell_content(cell);
    // Such a variable is a closure's own state, like a counter or the id of its handler.
    const bool is_state = content == nullptr || content == python_.none ||
                          Interpreter::is(content, python_.int_type) ||
                          Interpreter::is(content, python_.bool_type) ||
                          Interpreter::is(content, python_.float_type);
    mix(is_state ? cell : content);
    if (receiver_ == nullptr && !is_state && python_.size(cells) == 1)
      receiver_ = content;
  });
}

Callable Call::callable() const {
  Callable callable{.identity = identity_, .receiver = word(receiver_)};
  if (innermost_.function != nullptr) {
    const Code code = python_.code(python_.function_code(innermost_.function));
    callable.definition = {kName, python_.text(python_.qualified_name(innermost_.function)),
                           python_.text(code.file), static_cast<std::uint32_t>(code.first_line)};
    callable.function = word(code.object);
  }
  return callable;
}

std::optional<Misfit> Call::misfit(unsigned values) const {
  for (const Stage* stage : {&outermost_, &innermost_}) {
    if (stage->function == nullptr || !stage->is_countable)
      break;
    const Code code = python_.code(python_.function_code(stage->function));
    if (std::string fault = fault_of(*stage, code, stage->leading + values + trailing_);
        !fault.empty())
      return Misfit{python_.text(python_.qualified_name(stage->function)),
                    std::move(fault),
                    spell_parameters(stage->function),
                    stage->leading,
                    trailing_,
                    stage == &outermost_};
    if (innermost_.function == outermost_.function)
      break;
  }
  return std::nullopt;
}

std::string Call::fault_of(const Stage& stage, const Code& code, unsigned given) const {
  const std::size_t optional = std::min<std::size_t>(
      python_.size(python_.function_defaults(stage.function)), code.positional);
  const std::size_t needed = code.positional - optional;
  const auto miscount = [&](const char* verb, std::size_t count) {
    return verb + arguments(count) + ", and is given " + std::to_string(given);
  };
  if (given > code.positional && !code.has_args)
    return miscount(optional != 0 ? "it takes at most " : "it takes ", code.positional);
  if (stage.keywords == nullptr && given < needed)
    return miscount("it needs ", needed);
  if ((stage.keywords == nullptr && code.only_keyword == 0) || !is_alone_)
    return {};

  const std::vector<std::string> names = python_.parameter_names(code);
  const std::vector<std::string> keywords = python_.keys(stage.keywords);
  const std::vector<std::string> defaults =
      python_.keys(python_.function_keyword_defaults(stage.function));
  for (std::size_t at = 0; !names.empty() && at < code.positional + code.only_keyword; ++at) {
    const bool is_positional = at < code.positional;
    const bool by_position = is_positional && at < given;
    const bool by_keyword = at >= code.only_positional && has(keywords, names[at]);
    if (by_position && by_keyword)
      return "its parameter " + names[at] + " is given both by position and by keyword";
    if (!by_position && !by_keyword && (is_positional ? at < needed : !has(defaults, names[at])))
      return "nothing is given for its parameter " + names[at];
  }
  return {};
}

std::string Call::spell_parameters(const Object* function) const {
  const Code code = python_.code(python_.function_code(function));
  const std::vector<std::string> names = python_.parameter_names(code);
  const std::size_t optional = python_.size(python_.function_defaults(function));
  const std::size_t named = code.positional + code.only_keyword;
  const auto name = [&](std::size_t at) { return names.empty() ? "_" : names[at]; };
  std::string spelled;
  const auto add = [&](const std::string& part) {
    spelled += (spelled.empty() ? "" : ", ") + part;
  };
  for (std::size_t at = 0; at < code.positional; ++at) {
    add(name(at) + (at + optional >= code.positional ? "=..." : ""));
  }
  if (code.has_args || code.only_keyword != 0)
    add("*" + (code.has_args ? name(named) : ""));
  for (std::size_t at = code.positional; at < named; ++at) {
    add(name(at));
  }
  if (code.has_kwargs)
    add("**" + name(named + word(code.has_args)));
  return "(" + spelled + ")";
}

}  // namespace gsig::observe::python
