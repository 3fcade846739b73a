// Turns the ledger's records into names and lines, from the files that the program had loaded.
//
// Invariant: a file that has changed since it was loaded gives offsets, never wrong names.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "observe/ledger.hpp"
#include "tool/names.hpp"

namespace gsig::tool {

class Binary;

class Resolver {
 public:
  explicit Resolver(Ledger ledger);
  ~Resolver();

  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  [[nodiscard]] std::string text(record::Text text) const {
    return std::string{ledger_.text(text)};
  }

  [[nodiscard]] SignalName signal(record::Ref<record::Signal> signal) const;
  [[nodiscard]] Callback callback(record::Ref<record::Callee> callee);
  [[nodiscard]] Stack stack(record::Ref<record::Stack> stack);
  [[nodiscard]] Binary& binary(record::Code code);

 private:
  struct Library;

  [[nodiscard]] Library& library(record::Code code);
  [[nodiscard]] Frame script_frame(const record::ScriptLine& line) const;

  Ledger ledger_;
  std::map<std::pair<std::string, std::int64_t>, std::unique_ptr<Library>> libraries_;
};

}  // namespace gsig::tool
