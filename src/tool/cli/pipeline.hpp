// The steps after recording, which every command shares: resolve, analyse, render.
#pragma once

#include <memory>
#include <optional>
#include <set>

#include "tool/analyses/authorship.hpp"
#include "tool/cli/presenter.hpp"

namespace gsig::tool {

class Pipeline {
 public:
  // Opens the outputs and changes none. `input` is the program or the recording. Throws Error.
  Pipeline(const Options& options, Recording& recording, const std::string& input);

  // The outputs are emptied. No child may be started after this.
  void begin();
  // Reports on what is new in the recording. Returns when it next has something to do.
  Nanoseconds update();
  // The recording has ended. True if the run fails --error-exitcode. Throws Error.
  [[nodiscard]] bool finish();

  [[nodiscard]] Verdict verdict_on(std::size_t observation) const {
    return presenter_->verdict_on(observation);
  }
  [[nodiscard]] std::string site_of(Stack* stack);
  [[nodiscard]] Resolver& resolver() { return resolver_; }
  [[nodiscard]] bool passes_filter(const Call& call);

 private:
  void resolve();
  void warn(const Coverage& coverage);
  void save();

  const Options& options_;
  Recording& recording_;
  OutputFiles files_;
  OutputFile standard_error_;
  std::optional<Report> report_;
  OutputFile* saved_ = nullptr;
  std::unique_ptr<Presenter> presenter_;
  Resolver resolver_;
  Authorship authorship_;
  std::string debuginfod_urls_;
  std::set<std::string> warned_;
  std::size_t processes_seen_ = 0;
};

}  // namespace gsig::tool
