#include "tool/process/procfs.hpp"

#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <cstdlib>
#include <fstream>

#include "tool/base/error.hpp"
#include "tool/base/text.hpp"

namespace gsig::tool {
namespace procfs {
namespace {

// The numbers that name the entries of a directory.
std::vector<int> numbers_in(const std::string& path) {
  std::vector<int> numbers;
  if (DIR* directory = opendir(path.c_str())) {
    while (const dirent* entry = readdir(directory)) {
      if (entry->d_name[0] != '.')
        numbers.push_back(std::atoi(entry->d_name));
    }
    closedir(directory);
  }
  return numbers;
}

// Empty if there is no such line.
std::string status_of(pid_t process, pid_t thread, const std::string& name) {
  std::ifstream file{fmt::format("/proc/{}/task/{}/status", process, thread)};
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with(name + ":\t"))
      return line.substr(name.size() + 2);
  }
  return {};
}

bool has_signal(const std::string& mask, int signal) {
  return (std::strtoull(mask.c_str(), nullptr, 16) >> (signal - 1) & 1) != 0;
}

bool names_a_shared_file(const std::string& path) {
  return matches("/*gsignal-*/shared", path) || matches("/*gsignal-*/shared (deleted)", path);
}

// The file that is mapped comes first, since a command that runs under another inherits a second.
// A descriptor still leads to one that has been removed, or that lies in another mount namespace.
Texts ways_to_shared_file(pid_t process) {
  Texts paths;
  std::ifstream maps{fmt::format("/proc/{}/maps", process)};
  if (!maps)
    fail_with_errno("cannot look into process {}", process);
  for (std::string line; std::getline(maps, line);) {
    if (line.erase(0, line.find('/')); names_a_shared_file(line))
      paths.push_back(line);
  }
  for (const int descriptor : numbers_in(fmt::format("/proc/{}/fd", process))) {
    const std::string link = fmt::format("/proc/{}/fd/{}", process, descriptor);
    std::array<char, PATH_MAX> target{};
    if (readlink(link.c_str(), target.data(), target.size() - 1) > 0 &&
        names_a_shared_file(target.data()))
      paths.push_back(link);
  }
  return paths;
}

[[noreturn]] void refuse_other_user(pid_t process) {
  fail("process {} is another user's: only the user who started a program can inspect it", process);
}

}  // namespace
}  // namespace procfs

std::unique_ptr<SharedFile> open_shared_file_of(pid_t process) {
  struct stat status {};
  if (stat(fmt::format("/proc/{}", process).c_str(), &status) != 0)
    fail("there is no process {}", process);
  if (geteuid() != 0 && status.st_uid != geteuid())
    procfs::refuse_other_user(process);
  for (const std::string& path : procfs::ways_to_shared_file(process)) {
    if (stat(path.c_str(), &status) != 0)
      continue;
    // Root is refused too: the file would tell it which files to read and whom to signal.
    if (status.st_uid != geteuid())
      procfs::refuse_other_user(process);
    std::unique_ptr<SharedFile> file =
        SharedFile::open(fmt::format("-1:{}:{}", status.st_ino, path).c_str());
    if (!file && errno == EPROTO)
      fail("process {} was started by another build of gsignal: inspect it with that one", process);
    if (!file)
      fail_with_errno("cannot open {}", path);
    if (file->header().settings.mode != record::Mode::run)
      return file;
  }
  fail(
      "process {} was not started under gsignal check, census, profile or trace, so nothing has "
      "been recorded. Start it with: gsignal census -- PROGRAM",
      process);
}

bool descends_from(pid_t process, pid_t ancestor) {
  while (process != ancestor && process > 1) {
    process = std::atoi(procfs::status_of(process, process, "PPid").c_str());
  }
  return process == ancestor;
}

std::string name_of_thread(pid_t process, pid_t thread) {
  std::string name;
  std::getline(std::ifstream{fmt::format("/proc/{}/task/{}/comm", process, thread)}, name);
  return name;
}

pid_t thread_that_catches(pid_t process, int signal) {
  for (const pid_t thread : procfs::numbers_in(fmt::format("/proc/{}/task", process))) {
    const auto status = [&](const char* name) { return procfs::status_of(process, thread, name); };
    if (procfs::has_signal(status("SigCgt"), signal) &&
        !procfs::has_signal(status("SigBlk"), signal) && !status("State").starts_with('Z'))
      return thread;
  }
  return 0;
}

SystemCall system_call_of(pid_t process, pid_t thread) {
  // The number, six arguments, the stack pointer and the next instruction.
  std::array<std::uint64_t, 9> words{};
  std::ifstream file{fmt::format("/proc/{}/task/{}/syscall", process, thread)};
  file.unsetf(std::ios::basefield);
  for (std::uint64_t& word : words) {
    file >> word;
  }
  return file ? SystemCall{{words[0], words[1], words[7], words[8]}, words[3]} : SystemCall{};
}

}  // namespace gsig::tool
