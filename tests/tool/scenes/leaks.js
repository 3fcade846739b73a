// What JavaScript's handlers keep alive. usage: leaks.js SCENE [faulty]
const {Gio, GLib} = imports.gi;
const faulty = ARGV[1] === 'faulty';
const settings = new Gio.SimpleAction({name: 'settings'});
const shown = [];

class Page {
    constructor() {
        this.id = settings.connect('activate', () => this.refresh()); // js-page-held
    }

    refresh() {}
}

function listen() {
    return settings.connect('activate', () => {}); // js-piles-up
}

const scenes = {
    settings_hold_pages() {
        for (let i = 0; i < 150; i++)
            shown.push(new Page());
        for (let i = 0; i < 3; i++) {
            const page = new Page();
            if (!faulty)
                settings.disconnect(page.id);
        }
    },

    // Only the handlers have the rows' wrappers, but the store has the rows.
    settings_hold_rows() {
        const store = new Gio.ListStore();
        shown.push(store);
        for (let i = 0; i < 40; i++) {
            const row = new Gio.Cancellable();
            store.append(row);
            settings.connect('activate', () => row.reset()); // js-row-held
            if (faulty)
                store.remove(0);
        }
    },

    settings_hold_controllers() {
        imports.gi.versions.Gtk = '3.0';
        const {Gtk} = imports.gi;
        Gtk.init(null);
        const list = new Gtk.Box();
        shown.push(list);
        class Controller {
            constructor() {
                this.label = new Gtk.Label();
                if (!faulty)
                    list.add(this.label);
                settings.connect('activate', () => this.label.show()); // js-controller-held
            }
        }
        for (let i = 0; i < 40; i++)
            new Controller();
    },

    handlers_come_in_rounds() {
        for (let i = 0; i < 12; i++) {
            listen();
            if (faulty)
                GLib.usleep(30000);
        }
    },
};
scenes[ARGV[0]]();
