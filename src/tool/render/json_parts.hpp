// The parts that all JSON documents share. nlohmann's header is slow to compile, so only the files
// that write JSON include this.
#pragma once

#include <nlohmann/json.hpp>

#include "tool/analyses/coverage.hpp"
#include "tool/model/recording.hpp"
#include "tool/render/json.hpp"

namespace gsig::tool::json {

using Json = nlohmann::ordered_json;

// The text of a whole document: its version, the members, and what the run left out.
[[nodiscard]] std::string document(Json members, const Coverage& coverage);

// On one line.
[[nodiscard]] std::string compact(const Json& json);

template <typename Items, typename Convert>
[[nodiscard]] Json array_of(const Items& items, Convert convert) {
  Json array = Json::array();
  for (const auto& item : items) {
    array.push_back(convert(item));
  }
  return array;
}

[[nodiscard]] Json of_frame(const Frame* frame);
// `site` is the frame to blame, if that is not the stack's own choice.
[[nodiscard]] Json of_site(const Stack& stack, const Frame* site = nullptr);
// The members that say which signal and, if it is not null, which callback something is about.
[[nodiscard]] Json about(const SignalName& signal, const Callback* callback);
[[nodiscard]] Json of_call(const Call& call);
[[nodiscard]] Json of_reason(const Reason& reason);
[[nodiscard]] Json of_facts(const Facts& facts);
// The members `findings` and `suppressed`.
[[nodiscard]] Json of_results(const CheckResults& results);

}  // namespace gsig::tool::json
