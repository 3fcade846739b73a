#include "tool/model/facts.hpp"

namespace gsig::tool {

Facts& Facts::set(std::string_view name, Value value) {
  std::erase_if(all, [&](const Fact& fact) { return fact.name == name; });
  all.push_back({std::string{name}, std::move(value)});
  return *this;
}

const Facts::Value* Facts::find(std::string_view name) const {
  for (const Fact& fact : all) {
    if (fact.name == name)
      return &fact.value;
  }
  return nullptr;
}

template <typename T>
const T& Facts::get(std::string_view name) const {
  static const T empty{};
  const T* value = std::get_if<T>(find(name));
  return value != nullptr ? *value : empty;
}

std::uint64_t Facts::number(std::string_view name) const { return get<std::uint64_t>(name); }
const std::string& Facts::text(std::string_view name) const { return get<std::string>(name); }
const Texts& Facts::texts(std::string_view name) const { return get<Texts>(name); }
Code Facts::code(std::string_view name) const { return get<Code>(name); }
SignalName* Facts::signal(std::string_view name) const { return get<SignalName*>(name); }
Callback* Facts::callback(std::string_view name) const { return get<Callback*>(name); }
Stack* Facts::stack(std::string_view name) const { return get<Stack*>(name); }

const std::vector<Facts>& Facts::groups(std::string_view name) const {
  return get<std::vector<Facts>>(name);
}

}  // namespace gsig::tool
