// The storage tests drive this with fixed mutations, and scripts/fuzz with libFuzzer.

#include "fuzz_reader.hpp"

#include <fcntl.h>

#include "tool/analyses/authorship.hpp"
#include "tool/base/error.hpp"
#include "tool/cli/presenter.hpp"
#include "tool/model/columns.hpp"
#include "tool/model/storage.hpp"

bool report_on_payload(std::string_view payload) {
  using namespace gsig::tool;
  static OutputFile nowhere{"nowhere", open("/dev/null", O_WRONLY | O_CLOEXEC)};
  try {
    // Sealed anew, or the checksum would turn nearly everything away.
    Recording recording = decode(seal(payload));
    for (Library& library : recording.libraries) {
      library.path.insert(0, "/dev/null/");  // So that no real file is read.
      library.build_id.clear();
    }
    Options options;
    options.json = options.graph = options.generated_suppressions = "/dev/null";
    options.trace = recording.trace_limit != 0 ? "/dev/null" : "";
    OutputFiles files;
    Report report{nowhere};
    Resolver resolver{recording, {}};
    const auto presenter = make_presenter({options, recording, files, report});
    presenter->resolve(resolver);
    Authorship{{}, {}}.update(recording);
    presenter->update();
    Coverage coverage = coverage_of(recording);
    presenter->finish(coverage);
    presenter->conclude(coverage);
    return !encode(recording).empty();
  } catch (const Error&) {
    return false;
  }
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  report_on_payload({data, size});
  return 0;
}
