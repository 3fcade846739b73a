#include "tool/analyses/suppressions.hpp"

#include <algorithm>

#include "tool/analyses/filter.hpp"
#include "tool/base/error.hpp"
#include "tool/base/files.hpp"
#include "tool/base/spelling.hpp"

namespace gsig::tool {
namespace {

using Words = std::vector<std::string>;

constexpr std::size_t kLargestFile = 1;  // In MiB.
constexpr std::array kFields{"signal",    "callback",     "origin",   "site", "site-function",
                             "site-file", "site-library", "function", "file", "library"};
constexpr std::string_view kOfTheSite = "site-";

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
    return matches(glob, frame.function) || matches(glob, frame.long_name);
  if (field == "site")
    return matches(glob, frame.location());
  return matches_path(glob, field == "file" ? frame.file : frame.library());
}

// A rule may be older than our knowledge of what is behind a binding's wrapper.
bool callback_matches(const std::string& field, const std::string& glob, const Callback& callback) {
  return frame_matches(field, glob, *callback.frame) ||
         (callback.wrapper != nullptr && frame_matches(field, glob, *callback.wrapper));
}

bool finding_matches(const std::string& field, const std::string& glob, const Finding& finding) {
  if (field == "kind")
    return matches(glob, finding.kind->name);
  if (field == "signal")
    return matches_label(glob, *finding.signal);
  if (field == "callback")
    return finding.callback != nullptr && (matches(glob, finding.callback->name()) ||
                                           callback_matches("function", glob, *finding.callback) ||
                                           (finding.callback->wrapper != nullptr &&
                                            matches(glob, finding.callback->wrapper->name())));
  if (field == "origin")
    return matches(glob, name_of(finding.origin));
  if (field.starts_with("site")) {
    const Frame* site = finding.site();
    return site != nullptr &&
           frame_matches(field.starts_with(kOfTheSite) ? field.substr(kOfTheSite.size()) : field,
                         glob, *site);
  }
  const auto is_match = [&](const Frame* frame) { return frame_matches(field, glob, *frame); };
  return (finding.callback != nullptr && callback_matches(field, glob, *finding.callback)) ||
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
  const Words nearest = nearest_names(kind, kinds);
  if (std::none_of(kinds.begin(), kinds.end(),
                   [&](const auto& known) { return matches(kind, known); }))
    fail("'{}' is not a kind of finding; a rule starts with one, such as {}, or with *", kind,
         nearest.empty() ? kinds.front() : nearest.front());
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
  const Frame* site = finding.site();
  if (site == nullptr)
    return rule;
  if (!site->function.empty())
    rule += " site-function=" + glob_for(site->function);
  // Every script has code outside its functions, under the same name or none.
  if (!site->language.empty() || (site->function.empty() && !site->file.empty()))
    return rule + " site-file=" + glob_for(base_name(site->file));
  if (!site->function.empty() || site->library().empty())
    return rule;
  // An offset lasts only for this build, but the program's whole file would hide its later bugs.
  return finding.origin == Origin::toolkit
             ? rule + " origin=toolkit site-library=" + glob_for(base_name(site->library()))
             : rule + " site=" + glob_for(site->location());
}

}  // namespace gsig::tool
