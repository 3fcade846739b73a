// The files that the command reads and writes.
//
// Invariant: all outputs are opened before the program starts, and none is changed until then. So
// a wrong path is an early error, and an error leaves every file as it was.
#pragma once

#include <sys/types.h>

#include <list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace gsig::tool {

class OutputFile {
 public:
  OutputFile(std::string path, int descriptor) : path_{std::move(path)}, descriptor_{descriptor} {}

  [[nodiscard]] const std::string& path() const { return path_; }
  // One that understands escape sequences.
  [[nodiscard]] bool is_terminal() const;
  // Whether the file is the command's alone, and can be written again from its start.
  [[nodiscard]] bool is_replaceable() const { return is_replaceable_; }

  // A failure is kept for OutputFiles::failures(), since the program is running by then.
  void write(std::string_view text);
  void replace(std::string_view text);

 private:
  friend class OutputFiles;

  std::string path_;
  int descriptor_;
  bool is_replaceable_ = false;
  bool is_new_ = false;
  int error_ = 0;
};

class OutputFiles {
 public:
  OutputFiles() = default;
  OutputFiles(const OutputFiles&) = delete;
  OutputFiles& operator=(const OutputFiles&) = delete;
  ~OutputFiles();

  // Keeps an input from being opened as an output.
  void protect(const std::string& path);
  // Null for an empty path. `-` is stdout, and `%p` the command's process id. Throws Error.
  [[nodiscard]] OutputFile* open(const std::string& pattern);
  // Empties the files.
  void commit();

  [[nodiscard]] std::vector<std::string> failures() const;

 private:
  std::list<OutputFile> files_;
  std::vector<std::pair<dev_t, ino_t>> taken_;
  bool is_committed_ = false;
};

// Throws Error. `limit` is in MiB, and `what` names the kind of file that it is for.
[[nodiscard]] std::string read_file(const std::string& path, std::size_t limit,
                                    std::string_view what);

// Empty if the variable is not set.
[[nodiscard]] std::string variable(const char* name);

}  // namespace gsig::tool
