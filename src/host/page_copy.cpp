#include "host/page_copy.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>

#include "host/jump.hpp"

namespace gsig::host {
namespace {

// In one step, so that a thread that runs in the pages never finds them missing.
bool replace(PageCopy::Bytes pages, void* others) {
  if (mremap(others, pages.size(), pages.size(), MREMAP_MAYMOVE | MREMAP_FIXED, pages.data()) ==
      MAP_FAILED)
    return false;
  flush_instruction_cache(pages);
  return true;
}

}  // namespace

PageCopy::Bytes pages_between(PageCopy::Bytes first, PageCopy::Bytes last) {
  const auto page_size = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  const auto page_of = [page_size](std::byte* address) {
    return address - reinterpret_cast<std::uintptr_t>(address) % page_size;
  };
  return {page_of(first.data()), page_of(&last.back()) + page_size};
}

PageCopy::PageCopy(const Image& image, std::span<const Bytes> parts)
    : image_{image}, parts_{parts} {}

PageCopy::~PageCopy() {
  if (!copy_.empty())
    munmap(copy_.data(), copy_.size());
  if (file_ >= 0)
    close(file_);
}

template <typename Visit>
bool PageCopy::for_each_run(Visit visit) const {
  Bytes run = pages_between(parts_.front(), parts_.front());
  for (const Bytes part : parts_) {
    const Bytes pages = pages_between(part, part);
    if (pages.data() <= run.data() + run.size())
      run = pages_between(run, pages);
    else if (visit(run))
      run = pages;
    else
      return false;
  }
  return visit(run);
}

std::byte* PageCopy::copy_of(Bytes run) const { return copy_.data() + (run.data() - copied_from_); }

Outcome PageCopy::read() {
  const Bytes pages = pages_between(parts_.front(), parts_.back());
  void* memory = mmap(nullptr, pages.size(), image_.code_protection() | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED)
    return Outcome::refusal("libgobject's code could not be copied (mmap: %s)",
                            std::strerror(errno));
  copy_ = {static_cast<std::byte*>(memory), pages.size()};
  copied_from_ = pages.data();

  // Not by mapping the file, which would bring its uprobes along. What a short read leaves out is
  // zero, as it is past the end of a mapped file.
  file_ = open(image_.path(), O_RDONLY | O_CLOEXEC);
  const auto read_run = [this](Bytes run) {
    return pread(file_, copy_of(run), run.size(), image_.file_offset(run.data())) >= 0;
  };
  if (file_ < 0 || !for_each_run(read_run))
    return Outcome::refusal("libgobject's code could not be compared with its file (%s: %s)",
                            image_.path(), std::strerror(errno));
  return Outcome::success();
}

const std::byte* PageCopy::first_difference() const {
  const std::byte* difference = nullptr;
  for_each_run([&](Bytes run) {
    if (std::memcmp(run.data(), copy_of(run), run.size()) != 0)
      difference = &*std::mismatch(run.begin(), run.end(), copy_of(run)).first;
    return difference == nullptr;
  });
  return difference;
}

Outcome PageCopy::move_in() {
  // Valgrind would forget the symbols of the whole library, and suppressions need them.
  if (runs_under_valgrind())
    return Outcome::success();

  const bool moved = for_each_run([this](Bytes run) {
    std::byte* copy = copy_of(run);
    flush_instruction_cache({copy, run.size()});
    if (!replace(run, copy))
      return false;
    // Another thread may map something where the run was, so the destructor must keep clear of it.
    const auto gap = static_cast<std::size_t>(copy - copy_.data());
    if (gap != 0)
      munmap(copy_.data(), gap);
    copy_ = copy_.subspan(gap + run.size());
    copied_from_ = run.data() + run.size();
    return true;
  });
  if (moved)
    return Outcome::success();
  return Outcome::refusal("libgobject's code could not be put out of tracers' reach (mremap: %s)",
                          std::strerror(errno));
}

void PageCopy::move_out() const {
  if (runs_under_valgrind())
    return;
  // Not with MAP_FIXED: ThreadSanitizer crashes when it sees code mapped over.
  for_each_run([this](Bytes run) {
    void* pages = mmap(nullptr, run.size(), image_.code_protection(), MAP_PRIVATE, file_,
                       image_.file_offset(run.data()));
    if (pages != MAP_FAILED && !replace(run, pages))
      munmap(pages, run.size());
    return true;
  });
}

}  // namespace gsig::host
