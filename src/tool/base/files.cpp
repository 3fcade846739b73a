#include "tool/base/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <memory>

#include "tool/base/error.hpp"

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

bool OutputFile::is_terminal() const {
  return isatty(descriptor_) != 0 && variable("TERM") != "dumb";
}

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
    if (file.descriptor_ > STDERR_FILENO)
      close(file.descriptor_);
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
    fail("cannot write {}: the command line names it for something else too", path);

  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NOCTTY, 0666);
  if (descriptor < 0)
    fail_with_errno("cannot write {}", path);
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
      messages.push_back(
          fmt::format("cannot write {}: {}", file.path_, std::strerror(file.error_)));
  }
  return messages;
}

std::string read_file(const std::string& path, std::size_t limit, std::string_view what) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file{std::fopen(path.c_str(), "rbe"), std::fclose};
  struct stat status {};
  if (!file || fstat(fileno(file.get()), &status) != 0)
    fail_with_errno("cannot read {}", path);
  std::string content;
  std::array<char, 1 << 16> block;
  // A pipe has no size until it has been read.
  for (std::size_t got = 1; got != 0; content.append(block.data(), got)) {
    if (std::max<std::uint64_t>(status.st_size, content.size()) > limit << 20)
      fail("{} is larger than {} MiB, the limit for {}", path, limit, what);
    content.reserve(status.st_size);
    got = std::fread(block.data(), 1, block.size(), file.get());
  }
  if (std::ferror(file.get()) != 0)
    fail_with_errno("cannot read {}", path);
  return content;
}

std::string variable(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace gsig::tool
