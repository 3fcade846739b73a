#include "tool/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "tool/error.hpp"

namespace gsig::tool {
namespace {

std::string with_process_id(std::string path) {
  for (std::size_t at = 0; (at = path.find("%p", at)) != std::string::npos;) {
    path.replace(at, 2, std::to_string(getpid()));
  }
  return path;
}

// The standard stream that is the same file, as /dev/stdout is, or -1.
int standard_stream(const struct stat& file) {
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat status {};
    if (fstat(stream, &status) == 0 && status.st_dev == file.st_dev && status.st_ino == file.st_ino)
      return stream;
  }
  return -1;
}

}  // namespace

bool OutputFile::is_terminal() const { return isatty(descriptor_) != 0; }

void OutputFile::write(std::string_view text) {
  while (!text.empty() && error_ == 0) {
    const ssize_t written = ::write(descriptor_, text.data(), text.size());
    if (written >= 0)
      text.remove_prefix(written);
    else if (errno == EAGAIN)  // The program shares the stream, and may have made it non-blocking.
      usleep(1000);
    else if (errno != EINTR)
      error_ = errno;
  }
}

void OutputFile::replace(std::string_view text) {
  if (is_replaceable_)
    lseek(descriptor_, 0, SEEK_SET);
  write(text);
  if (is_replaceable_ && ftruncate(descriptor_, static_cast<off_t>(text.size())) != 0)
    error_ = errno;
}

OutputFiles::~OutputFiles() {
  for (const OutputFile& file : files_) {
    if (file.is_new_ && !is_committed_)
      unlink(file.path_.c_str());
  }
}

void OutputFiles::protect(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0)
    taken_.emplace_back(status.st_dev, status.st_ino);
}

OutputFile* OutputFiles::open(const std::string& pattern) {
  if (pattern.empty())
    return nullptr;
  if (pattern == "-")
    return &files_.emplace_back("stdout", STDOUT_FILENO);
  const std::string path = with_process_id(pattern);
  struct stat status {};
  const bool is_new = stat(path.c_str(), &status) != 0;
  if (const int stream = is_new ? -1 : standard_stream(status); stream >= 0)
    return &files_.emplace_back(path, stream);
  if (!is_new && S_ISREG(status.st_mode) &&
      std::count(taken_.begin(), taken_.end(), std::pair{status.st_dev, status.st_ino}) != 0)
    throw Error{"cannot write " + path + ": the command line names it for something else too"};

  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
  if (descriptor < 0)
    throw Error{with_reason("cannot write " + path)};
  protect(path);
  OutputFile& file = files_.emplace_back(path, descriptor);
  file.is_new_ = is_new;
  file.is_replaceable_ = is_new || S_ISREG(status.st_mode);
  return &file;
}

void OutputFiles::commit() {
  is_committed_ = true;
  for (OutputFile& file : files_) {
    file.replace({});
  }
}

std::vector<std::string> OutputFiles::failures() const {
  std::vector<std::string> messages;
  for (const OutputFile& file : files_) {
    if (file.error_ != 0)
      messages.push_back(with_reason("cannot write " + file.path_, file.error_));
  }
  return messages;
}

}  // namespace gsig::tool
