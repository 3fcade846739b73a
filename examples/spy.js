// The spy, the mark and the list of handlers from JavaScript: gsignal run -- gjs spy.js
imports.gi.versions.Gsignal = '0';
const {Gio, GLib, GObject, Gsignal} = imports.gi;

const store = new Gio.ListStore();
const mark = Gsignal.Mark.new();
const id = store.connect('items-changed', () => {});
print(`Listed: ${Gsignal.list_handlers(store).map(h => h.id === id)}`);

const spy = Gsignal.Spy.new(store, 'items-changed');
GLib.idle_add(GLib.PRIORITY_DEFAULT, () => store.append(new GObject.Object()));
spy.wait(1, 5 * GLib.USEC_PER_SEC, null);
print(`Changed: ${spy.get_arguments(0)}; added: ${spy.get_argument(0, 2)}`);

print(`Left: ${mark.list_handlers().map(h => h.instance_type.name)}`);
store.disconnect(id);
mark.check_handlers();
