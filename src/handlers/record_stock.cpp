#include "handlers/record_stock.hpp"

#include <algorithm>
#include <memory>
#include <span>

#include "base/blankable.hpp"
#include "base/hash.hpp"
#include "handlers/hazard.hpp"

// Present only under LeakSanitizer, which otherwise takes what only records point to for leaks.
// NOLINTNEXTLINE(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" [[gnu::weak]] void __lsan_register_root_region(const void* begin, std::size_t size);

namespace gsig {

// It lies where the page's first record would.
struct alignas(Record) RecordStock::Page {
  static std::size_t capacity() { return page_size() / sizeof(Record) - 1; }
  static Page* around(const Record* record) {
    return reinterpret_cast<Page*>(address_of(record) & ~(page_size() - 1));
  }
  Record* records() { return reinterpret_cast<Record*>(this + 1); }

  Page* next = nullptr;
  Page* previous = nullptr;
  Record* unused = nullptr;  // With none, the records in use are the first ones.
  std::size_t in_use = 0;
};

void RecordStock::map_pages() {
  // Pages cost nothing until they are touched, so a few large mappings serve.
  constexpr std::size_t kFewest = 16;
  const std::size_t count = std::max(kFewest, mapped_ / 2);
  auto* const bytes = create_blankable_array<std::byte>(count * page_size());
  if (__lsan_register_root_region != nullptr)
    __lsan_register_root_region(bytes, count * page_size());
  for (std::size_t page = count; page-- > 0;)
    blank_->push_back(reinterpret_cast<Page*>(bytes + page * page_size()));
  mapped_ += count;
}

RecordStock::Page& RecordStock::begin_page() {
  static_assert(sizeof(Page) == sizeof(Record));
  if (empty_ != nullptr)
    return *std::construct_at(std::exchange(empty_, empty_->next));
  if (blank_ == nullptr)
    blank_ = create<Vector<Page*>>();
  if (blank_->empty())
    map_pages();
  return *std::construct_at(blank_->pop_back());
}

void RecordStock::open(Page& page) {
  page.previous = nullptr;
  page.next = std::exchange(open_, &page);
  if (page.next != nullptr)
    page.next->previous = &page;
}

void RecordStock::close(Page& page) {
  (page.previous != nullptr ? page.previous->next : open_) = page.next;
  if (page.next != nullptr)
    page.next->previous = page.previous;
}

Record& RecordStock::take() {
  if (open_ == nullptr)
    open(begin_page());
  Page& page = *open_;
  Record& record = page.unused != nullptr ? *std::exchange(page.unused, page.unused->next_unused)
                                          : page.records()[page.in_use];
  if (++page.in_use == Page::capacity())
    close(page);
  // Not the whole record: a thread with a stale pointer may be trying its lock right now.
  std::construct_at(&record.handlers);
  return record;
}

void RecordStock::give_back(Record& record) {
  Page& page = *Page::around(&record);
  record.next_unused = std::exchange(page.unused, &record);
  if (page.in_use-- == Page::capacity())
    open(page);
  if (page.in_use > 0)
    return;
  close(page);
  page.next = std::exchange(empty_, &page);
  blank_surplus();
}

// One page stays, so that an object that comes and goes costs no system call.
void RecordStock::blank_surplus() {
  for (Page** link = &empty_->next; *link != nullptr;) {
    Page* page = *link;
    // Blanking would open a lock under the thread that is about to hold it. The page gets its turn
    // later.
    if (Hazard::is_any([&](const Record* record) { return Page::around(record) == page; })) {
      link = &page->next;
      continue;
    }
    *link = page->next;
    blank(std::span(reinterpret_cast<std::byte*>(page), page_size()));
    blank_->push_back(page);
  }
}

}  // namespace gsig
