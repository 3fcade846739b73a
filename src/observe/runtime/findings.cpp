#include "observe/runtime/findings.hpp"

#include <map>

#include "observe/capture/instance_name.hpp"

namespace gsig::observe {

using FactType = record::Fact::Type;

record::Fact& Facts::append(const char* name, FactType type) {
  record::Fact& fact = facts_.emplace_back();
  fact.name = recorder_.text(name);
  fact.type = type;
  return fact;
}

Facts& Facts::add(const char* name, std::uint64_t number) {
  append(name, FactType::number).number = number;
  return *this;
}

Facts& Facts::add(const char* name, std::string_view text) {
  append(name, FactType::text).text = file_.add_text(text);
  return *this;
}

Facts& Facts::add(const char* name, const std::vector<const char*>& lasting_texts) {
  std::vector<record::Text> texts;
  texts.reserve(lasting_texts.size());
  for (const char* text : lasting_texts) {
    texts.push_back(recorder_.text(text));
  }
  append(name, FactType::texts).texts = file_.add_list(texts);
  return *this;
}

Facts& Facts::add(const char* name, record::Code code) {
  append(name, FactType::code).code = code;
  return *this;
}

Facts& Facts::add(const char* name, record::Ref<record::Signal> signal) {
  append(name, FactType::signal).signal = signal;
  return *this;
}

Facts& Facts::add(const char* name, record::Ref<record::Callee> callee) {
  append(name, FactType::callee).callee = callee;
  return *this;
}

Facts& Facts::add(const char* name, record::Ref<record::Stack> stack) {
  append(name, FactType::stack).stack = stack;
  return *this;
}

Facts& Facts::add(const char* name, const std::vector<Facts>& groups) {
  std::vector<record::List<record::Fact>> lists;
  lists.reserve(groups.size());
  for (const Facts& group : groups) {
    lists.push_back(file_.add_list(group.facts_));
  }
  append(name, FactType::groups).groups = file_.add_list(lists);
  return *this;
}

Evidence& Evidence::about(const Connection& handler) {
  signal = handler.signal;
  callee = handler.callee;
  add("instance", word(handler.instance)).add("handler_id", handler.id);
  return *this;
}

Evidence& Evidence::place(const char* role, record::Ref<record::Stack> stack, pid_t thread) {
  places_.push_back({recorder_.text(role), stack, thread,
                     thread != 0 ? recorder_.thread_name(thread) : record::Text{}});
  return *this;
}

std::string Evidence::name_of_instance() const {
  const record::Signal* subject = file_.at(signal);
  for (const record::Fact& fact : facts_) {
    if (subject != nullptr && file_.text(fact.name) == "instance")
      return instance_name(fact.number, std::string{file_.text(subject->type)});
  }
  return {};
}

void Evidence::write(record::Finding& finding) const {
  finding.signal = signal;
  finding.callee = callee;
  finding.places = file_.add_list(places_);
  std::vector<record::Fact> facts = facts_;
  if (const std::string name = name_of_instance(); !name.empty()) {
    record::Fact& fact = facts.emplace_back();
    fact.name = recorder_.text("instance_name");
    fact.type = FactType::text;
    fact.text = file_.add_text(name);
  }
  finding.facts = file_.add_list(facts);
  finding.amount = finding.first_amount = amount;
}

record::Finding& Findings::publish(record::Kind kind, const Evidence& evidence, Wait wait) {
  auto& finding = recorder_.publish<record::Finding>([&](record::Finding& created) {
    created.kind = kind;
    created.inspection = inspection_;
    sem_init(&created.reply.given, 1, 0);
    evidence.write(created);
  });
  file_.ring();
  if (wait == Wait::for_the_report || file_.header().settings.may_abort)
    awaited_.push_back(&finding);
  return finding;
}

std::vector<record::Finding*> Findings::since(std::uint64_t count) const {
  std::map<std::uint64_t, record::Finding*> in_order;
  raised_.for_each_value([&](const Raised& raised) {
    if (raised.count_then > count)
      in_order.emplace(raised.count_then, raised.finding);
  });
  std::vector<record::Finding*> findings;
  findings.reserve(in_order.size());
  for (const auto& [then, finding] : in_order) {
    findings.push_back(finding);
  }
  return findings;
}

bool await_reply(const SharedFile& file, record::Reply& reply, record::Nanoseconds deadline) {
  // The time limit lets it notice that the command has gone, or that another waiter was woken.
  while (!reply.is_given && file.ref(&reply) && file.is_command_alive() && now() < deadline) {
    wait_until(reply.given, now() + 200 * kMillisecond);
  }
  return reply.is_given;
}

}  // namespace gsig::observe
