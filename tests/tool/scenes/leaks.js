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

    handlers_come_in_rounds() {
        for (let i = 0; i < 12; i++) {
            listen();
            if (faulty)
                GLib.usleep(30000);
        }
    },
};
scenes[ARGV[0]]();
