#include "tool/analyses/suppressions.hpp"

#include <algorithm>

#include "tool/base/error.hpp"
#include "tool/base/files.hpp"
#include "tool/base/spelling.hpp"

namespace gsig::tool {
namespace {

using Words = std::vector<std::string>;

constexpr std::size_t kLargestFile = 1;  // In MiB.
constexpr std::array kFields{"signal", "callback", "function", "file", "library"};

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(from, done)) != std::string::npos;) {
    result.append(text, done, at - done).append(to);
    done = at + from.size();
  }
  text = result.append(text, done);
}

// The file's text, with one kind of line end and one kind of space.
std::string read_clean(const std::string& path) {
  std::string text = read_file(path, kLargestFile, "a suppression file");
  if (text.find('\0') != std::string::npos)
    fail("{} is not UTF-8 text. If it is UTF-16, save it as UTF-8", path);
  replace_all(text, "\r\n", "\n");
  replace_all(text, "\r", "\n");
  for (const char* space : {"\uFEFF", "\u00A0", "\t", "\f", "\v", "\x1a"}) {
    replace_all(text, space, " ");
  }
  return text;
}

// Up to a comment. Spaces around `=` do not part words.
Words words_of(std::string_view line) {
  Words words;
  for (std::size_t begin = 0; (begin = line.find_first_not_of(' ', begin)) != line.npos;) {
    const std::string_view word = line.substr(begin, line.find(' ', begin) - begin);
    if (word.starts_with('#'))
      break;
    if (words.empty() ||
        !(word.starts_with('=') || words.back().find('=') + 1 == words.back().size()))
      words.emplace_back();
    words.back() += word;
    begin += word.size();
  }
  return words;
}

bool frame_matches(const std::string& field, const std::string& glob, const Frame& frame) {
  if (field == "function")
    return matches(glob, frame.function);
  const std::string& path = field == "file" ? frame.file : frame.library();
  return matches(glob, path) || matches("*/" + glob, path);
}

bool finding_matches(const std::string& field, const std::string& glob, const Finding& finding) {
  if (field == "kind")
    return matches(glob, finding.kind->name);
  if (field == "signal")
    return matches(glob, finding.signal->label());
  if (field == "callback")
    return finding.callback != nullptr && matches(glob, finding.callback->name());
  const auto is_match = [&](const Frame* frame) { return frame_matches(field, glob, *frame); };
  return (finding.callback != nullptr && is_match(finding.callback->frame)) ||
         std::any_of(finding.places.begin(), finding.places.end(), [&](const Place& place) {
           const std::vector<const Frame*> frames = place.stack->frames();
           return std::any_of(frames.begin(), frames.end(), is_match);
         });
}

// A glob of one word that matches `text`.
std::string glob_for(const std::string& text) {
  std::string glob;
  for (const char character : text) {
    if (std::string_view{"*?[\\"}.find(character) != std::string_view::npos)
      glob += '\\';
    glob += character > ' ' && character <= '~' ? character : '?';
  }
  return glob;
}

}  // namespace

Suppressions::Rule Suppressions::parse(const Words& words) {
  const std::string& kind = words.front();
  Words kinds;
  for (const Kind* known : all_kinds()) {
    kinds.emplace_back(known->name);
  }
  if (std::none_of(kinds.begin(), kinds.end(),
                   [&](const auto& known) { return matches(kind, known); }))
    fail("'{}' is not a kind of finding; a rule starts with one, such as {}, or with *", kind,
         nearest_names(kind, kinds).front());
  Rule rule{{"kind", kind}};
  for (const std::string& word : std::span{words}.subspan(1)) {
    const std::size_t equals = word.find('=');
    const std::string field = word.substr(0, equals);
    if (equals >= word.size() - 1 || std::count(kFields.begin(), kFields.end(), field) == 0)
      fail("'{}' is not FIELD=GLOB, with one of the fields {}", word,
           join(Words(kFields.begin(), kFields.end()), ", "));
    rule.push_back({field, word.substr(equals + 1)});
  }
  return rule;
}

void Suppressions::read(const std::string& path) {
  const std::string text = read_clean(path);
  std::size_t number = 1;
  for (std::size_t begin = 0, end = 0; end != std::string::npos; begin = end + 1, ++number) {
    end = text.find('\n', begin);
    const Words words = words_of(std::string_view{text}.substr(begin, end - begin));
    try {
      if (!words.empty())
        rules_.push_back(parse(words));
    } catch (const Error& error) {
      fail("{}:{}: {}", path, number, error.what());
    }
  }
}

bool Suppressions::hide(const Finding& finding) const {
  return std::any_of(rules_.begin(), rules_.end(), [&](const Rule& rule) {
    return std::all_of(rule.begin(), rule.end(), [&](const Condition& condition) {
      return finding_matches(condition.field, condition.glob, finding);
    });
  });
}

std::string Suppressions::rule_for(const Finding& finding) {
  std::string rule =
      fmt::format("{} signal={}", finding.kind->name, glob_for(finding.signal->label()));
  if (finding.callback != nullptr && !finding.callback->frame->function.empty())
    rule += " callback=" + glob_for(finding.callback->name());
  for (const Place& place : finding.places) {
    const Frame* site = place.stack->site();
    if (site != nullptr && !site->function.empty())
      return rule + " function=" + glob_for(site->function);
    if (site != nullptr && !site->library().empty())
      return rule + " library=" + glob_for(base_name(site->library()));
  }
  return rule;
}

}  // namespace gsig::tool
