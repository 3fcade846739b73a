#include "host/attach.hpp"

#include "host/architecture.h"
#include "host/probe.hpp"
#include "host/redirection.hpp"
#include "host/scratch.hpp"

namespace gsig::host {
namespace {

Outcome check_functions(const Library& host) {
  if (GSIGNAL_KNOWN_ARCHITECTURE == 0)
    return Outcome::refusal("libgsignal attaches only on x86-64 and aarch64");
  // The name of a fundamental type is a constant of the library that implements it.
  if (!host.image.contains(g_type_name(G_TYPE_OBJECT)))
    return Outcome::refusal("the program has a GObject other than %s", host.image.path());
  if (host.unknown_function != nullptr)
    return Outcome::refusal("libgobject has a signal function that libgsignal lacks, %s",
                            host.unknown_function);
  for (std::size_t i = 0; i < kFunctionCount; ++i) {
    if (host.functions.addresses[i] == nullptr)
      return Outcome::refusal("libgobject lacks %s", kFunctionNames[i]);
  }
  return Outcome::success();
}

// The handler is known to the engine alone, so it runs only if the host's own calls arrive there.
Outcome self_test(const FunctionTable& engine) {
  Scratch::Counts counts;
  const Scratch scratch{engine};
  scratch.connect(Scratch::counting_closure(counts));
  scratch.notify();
  g_object_run_dispose(scratch.object());
  if (counts.calls != 1)
    return Outcome::refusal("in the self-test, a property notification did not reach the engine");
  if (counts.releases != 1)
    return Outcome::refusal("in the self-test, a dispose did not reach the engine");
  return Outcome::success();
}

// The code stays writable until the engine has passed, so that nothing can prevent the undo.
Outcome redirect_and_test(const Redirection& redirection, const Engine& engine) {
  engine.start();
  redirection.apply();
  Outcome outcome = self_test(engine.functions);
  if (outcome)
    outcome = redirection.protect();
  if (outcome)
    engine.forget_self_test();
  else
    redirection.undo();
  return outcome;
}

}  // namespace

Outcome attach(const Library& host, const Engine& engine) {
  if (const Outcome known = check_functions(host); !known)
    return known;
  const Redirection redirection{host, engine.functions};
  if (const Outcome fits = redirection.check(); !fits)
    return fits;
  if (const Outcome writable = redirection.unprotect(); !writable)
    return writable;

  Outcome outcome = probe_unused(host);
  if (outcome)
    outcome = redirect_and_test(redirection, engine);
  if (!outcome)
    static_cast<void>(redirection.protect());  // The first reason is the one to report.
  return outcome;
}

}  // namespace gsig::host
