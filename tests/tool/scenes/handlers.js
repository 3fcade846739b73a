// A JavaScript handler that is called twice, and one for a property that does not exist.
const {Gio} = imports.gi;

const action = new Gio.SimpleAction({name: 'save'});
action.connect('activate', () => {});
action.connect('notify::enabeld', () => {});
action.activate(null);
action.activate(null);
