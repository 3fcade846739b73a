// Vala's signals: generated marshallers, virtual and interface signals, closures and details.

string trace;

void note(string word) {
  trace = trace == null ? word : @"$trace $word";
}

void assert_trace(string? expected) {
  assert_cmpstr(trace, CompareOperator.EQ, expected);
  trace = null;
}

struct Size {
  int width;
  int height;
}

interface Lockable : Object {
  public signal void locked(string key);
}

class Door : Object, Lockable {
  public int width { get; set; }

  public signal void measured(int64 serial, double weight, Size size, string[] tags, out int total);

  [Signal(detailed = true)]
  public signal void opened();

  public virtual signal string knocked(string visitor) {
    note("Door");
    return @"come in, $visitor";
  }
}

class LockedDoor : Door {
  public override string knocked(string visitor) {
    note("LockedDoor");
    return @"do not $(base.knocked(visitor))";
  }
}

class Porter : Object {
  public void on_locked(string key) {
    note(key);
  }

  ~Porter() {
    note("gone");
  }
}

// Not a GObject: a fundamental type of its own.
class Bell {
  public signal int rung(int times);
}

void a_generated_marshaller_passes_every_argument() {
  var door = new Door();
  door.measured.connect((serial, weight, size, tags, out total) => {
    note(@"$serial $weight $(string.joinv("+", tags))");
    total = size.width * size.height;
  });
  int total;
  door.measured(1LL << 40, 2.5, Size() { width = 3, height = 4 }, {"oak", "red"}, out total);
  assert_trace("1099511627776 2.5 oak+red");
  assert(total == 12);
}

void an_overridden_default_handler_chains_up_and_gives_the_result() {
  var door = new LockedDoor();
  door.knocked.connect(() => { note("handler"); return "ignored"; });
  assert(door.knocked("Ada") == "do not come in, Ada");
  assert_trace("handler LockedDoor Door");
}

void details_and_properties_select_their_handlers() {
  var door = new Door();
  door.opened["front"].connect(() => note("front"));
  door.opened.connect_after(() => note("any"));
  door.notify["width"].connect(() => note(@"width=$(door.width)"));
  door.opened["back"]();
  door.opened["front"]();
  door.width = 80;
  assert_trace("any front any width=80");
}

void a_method_is_disconnected_on_request_and_when_its_object_dies() {
  var door = new Door();
  var porter = new Porter();
  door.locked.connect(porter.on_locked);
  door.locked("one");
  door.locked.disconnect(porter.on_locked);
  door.locked("two");
  door.locked.connect(porter.on_locked);
  door.locked("three");
  porter = null;
  door.locked("four");
  assert_trace("one three gone");
}

ulong connect_capturing_a_porter(Door door) {
  var porter = new Porter();
  return door.locked.connect((key) => porter.on_locked(key));
}

void a_closure_keeps_its_captures_until_it_is_disconnected() {
  var door = new Door();
  ulong id = connect_capturing_a_porter(door);
  door.locked("captured");
  assert_trace("captured");
  door.disconnect(id);
  assert_trace("gone");
}

void a_class_that_is_not_an_object_has_signals_that_die_with_it() {
  for (int i = 0; i < 3; i++) {
    var bell = new Bell();
    assert(bell.rung(21) == 0);
    bell.rung.connect((times) => times * 2);
    assert(bell.rung(21) == 42);
  }
}

int main(string[] args) {
  Test.init(ref args);
  Test.add_func("/vala/marshaller", a_generated_marshaller_passes_every_argument);
  Test.add_func("/vala/override", an_overridden_default_handler_chains_up_and_gives_the_result);
  Test.add_func("/vala/details", details_and_properties_select_their_handlers);
  Test.add_func("/vala/method", a_method_is_disconnected_on_request_and_when_its_object_dies);
  Test.add_func("/vala/closure", a_closure_keeps_its_captures_until_it_is_disconnected);
  Test.add_func("/vala/fundamental", a_class_that_is_not_an_object_has_signals_that_die_with_it);
  return Test.run();
}
