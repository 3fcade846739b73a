#include "tool/symbols/demangle.hpp"

#include <cxxabi.h>

#include <cstdlib>
#include <memory>

namespace gsig::tool {

std::string stem_of(std::string_view symbol) {
  return std::string{symbol.substr(0, symbol.find_first_of(".@"))};
}

std::string readable(const std::string& symbol) {
  if (!symbol.starts_with("_Z"))
    return symbol;
  const std::unique_ptr<char, void (*)(void*)> demangled{
      abi::__cxa_demangle(stem_of(symbol).c_str(), nullptr, nullptr, nullptr), std::free};
  std::string name = demangled ? demangled.get() : symbol;
  int depth = 0;
  for (std::size_t at = name.rfind(')') + 1; at-- > 0;) {
    depth += name[at] == ')' ? 1 : name[at] == '(' ? -1 : 0;
    if (depth == 0)
      return name.erase(at);
  }
  return name;
}

}  // namespace gsig::tool
