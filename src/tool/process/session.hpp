// What the command sets up around a program: the shared file, and the environment that leads to it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "protocol/shared_file.hpp"

namespace gsig::tool {

class Session {
 public:
  Session(record::Mode mode, const std::string& program);  // Throws Error.

  [[nodiscard]] const SharedFile& file() const { return *file_; }
  // What the user is to know before the program starts. Usually empty.
  [[nodiscard]] const std::string& notice() const { return notice_; }
  // Prepares the calling process, which is about to become the program.
  void bequeath() const;

 private:
  // Removed, with the files that it was asked to name, when the session ends.
  class Directory {
   public:
    Directory();
    Directory(const Directory&) = delete;
    Directory& operator=(const Directory&) = delete;
    ~Directory();

    [[nodiscard]] std::string file(const std::string& name);

   private:
    std::string path_;
    std::vector<std::string> files_;
  };

  void preload(const std::string& library);

  Directory directory_;
  std::unique_ptr<SharedFile> file_;
  std::string module_;
  std::string notice_;
  std::vector<std::string> preloaded_;
};

}  // namespace gsig::tool
