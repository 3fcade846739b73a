// A copy, read from the host's file, of the code pages that are to get jumps.
//
// Debuggers and tracers put a breakpoint over a byte of code, and afterwards run or put back what
// the file has there. In the middle of a jump, that is a crash. So attaching needs pages that have
// no breakpoint yet, and that the kernel will not give one: it puts uprobes in mappings of the
// file, and never in anonymous memory.
//
// Invariants:
//  - The copy is writable and executable, so it is made only once the system has allowed that for
//    the pages themselves.
//  - The file is open only while this lives.
#pragma once

#include <cstddef>
#include <span>

#include "host/image.hpp"
#include "host/outcome.hpp"

namespace gsig::host {

class PageCopy {
 public:
  using Bytes = std::span<std::byte>;

  // Of the pages that `parts` touch. Those are in the image's code, in the order of their
  // addresses, and outlive the copy.
  PageCopy(const Image& image, std::span<const Bytes> parts);
  PageCopy(const PageCopy&) = delete;
  PageCopy& operator=(const PageCopy&) = delete;
  ~PageCopy();

  // Must succeed before anything below is called.
  Outcome read();
  // The first byte of the pages that is not as in the file, or null.
  [[nodiscard]] const std::byte* first_difference() const;
  // Puts the copy in the pages' place. Other threads may be running in them.
  Outcome move_in();
  // Maps the file again, as far as the system lets it, so that tracers work as before.
  void move_out() const;

 private:
  // Calls visit(Bytes) for each run of adjacent pages, until it returns false. True if none did.
  template <typename Visit>
  bool for_each_run(Visit visit) const;
  [[nodiscard]] std::byte* copy_of(Bytes run) const;

  const Image& image_;
  std::span<const Bytes> parts_;
  int file_ = -1;
  Bytes copy_;  // Lies as the pages do, gaps included. The front shrinks as runs move in.
  std::byte* copied_from_ = nullptr;  // What the start of `copy_` stands for.
};

// The whole pages that hold the bytes from the start of `first` to the end of `last`.
[[nodiscard]] PageCopy::Bytes pages_between(PageCopy::Bytes first, PageCopy::Bytes last);

}  // namespace gsig::host
