// What the command sets up around a program: the ledger, and the environment that leads to it.
#pragma once

#include <string>
#include <vector>

#include "observe/ledger.hpp"
#include "tool/options.hpp"

namespace gsig::tool {

class Session {
 public:
  explicit Session(const Options& options);  // Throws Error.

  [[nodiscard]] const Ledger& ledger() const { return ledger_; }
  // Sets the variables in the calling process, which is about to become the program.
  void export_variables() const;

 private:
  // Removed, with the files that it was asked to name, when the session ends.
  class Directory {
   public:
    Directory();
    Directory(const Directory&) = delete;
    Directory& operator=(const Directory&) = delete;
    ~Directory();

    [[nodiscard]] std::string file(const char* name);

   private:
    std::string path_;
    std::vector<std::string> files_;
  };

  Directory directory_;
  std::string ledger_path_;
  Ledger ledger_;
  std::string library_;
  std::string module_;
};

}  // namespace gsig::tool
