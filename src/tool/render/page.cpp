#include "src/tool/render/page/assets.hpp"
#include "tool/render/page_parts.hpp"

namespace gsig::tool::page {
namespace {

// Within a script element, only `<` can begin anything that ends it. JSON has it only in strings.
std::string for_script(const Json& data) {
  std::string text;
  for (const char byte : json::compact(data)) {
    if (byte == '<')
      text += "\\u003c";
    else
      text += byte;
  }
  return text;
}

}  // namespace

std::string whole(const char* command, const Recording& recording, const Coverage& coverage,
                  Json sections) {
  Json data{{"title", fmt::format("gsignal {}: {}", command, base_name(recording.program))},
            {"summary",
             fmt::format("{}, {} and {} were observed.", count_of(coverage.processes, "process"),
                         count_of(coverage.connections, "connection"),
                         count_of(coverage.emissions, "emission"))},
            {"warnings", coverage.warnings}};
  Texts undescribed;
  for (const Library* library : coverage.undescribed) {
    undescribed.push_back(base_name(library->path));
  }
  if (!undescribed.empty())
    data["warnings"].push_back("debug information is missing for " + listed(undescribed));
  data["sections"] = std::move(sections);
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>gsignal</title>
<style>{}</style>
<body>
<noscript>This report needs JavaScript.</noscript>
<script id="data" type="application/json">{}</script>
<script>{}</script>
)",
                     kStyle, for_script(data), kScript);
}

Json table(const char* title, const std::vector<std::pair<const char*, const char*>>& columns,
           Json rows) {
  Json section{{"type", "table"}, {"title", title}};
  section["columns"] = json::array_of(columns, [](const auto& one) {
    return Json::array({one.first, one.second});
  });
  section["rows"] = std::move(rows);
  return section;
}

}  // namespace gsig::tool::page
