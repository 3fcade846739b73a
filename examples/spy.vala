// The spy, the mark and the list of handlers from Vala: valac --pkg gsignal-cxx spy.vala
class Door : Object {
  public signal void rung (string visitor);
}

void main () {
  try {
    var door = new Door ();
    var mark = new Gsignal.Mark ();
    var id = door.rung.connect (() => {});
    foreach (unowned var handler in Gsignal.list_handlers (door))
      print ("Listed: %s\n", (handler.id == id).to_string ());

    var spy = new Gsignal.Spy (door, "rung");
    Idle.add (() => { door.rung ("Ada"); return Source.REMOVE; });
    spy.wait (1, 5 * TimeSpan.SECOND);
    print ("Rung by %s\n", spy.get_arguments (0)[0].get_string ());

    foreach (unowned var handler in mark.list_handlers ())
      print ("Left: %s\n", handler.instance_type.name ());
    door.disconnect (id);
    mark.check_handlers ();
  } catch (Error problem) {
    error ("%s", problem.message);
  }
}
