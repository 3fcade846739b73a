// The languages that are in use in this process.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "observe/capture/libraries.hpp"
#include "observe/languages/language.hpp"

namespace gsig::observe {

class Languages {
 public:
  // Those that the libraries bring and that nobody has claimed yet. The caller is to start them.
  [[nodiscard]] std::vector<const LanguageSupport*> claim(const Libraries& libraries) {
    std::vector<const LanguageSupport*> claimed;
    for (const LanguageSupport*& support : unclaimed_) {
      for (const Libraries::Library& library : libraries.all()) {
        if (support != nullptr && support->is_brought_by(library.name))
          claimed.push_back(std::exchange(support, nullptr));
      }
    }
    return claimed;
  }

  void add(Language& language) { started_.push_back(&language); }
  [[nodiscard]] std::span<Language* const> started() const { return started_; }

 private:
  std::vector<const LanguageSupport*> unclaimed_{&kGjs, &kPython};
  std::vector<Language*> started_;
};

}  // namespace gsig::observe
