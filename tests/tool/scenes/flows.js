// The scenes of flows.c that JavaScript, with its one thread, can have: flows.js SCENE [faulty].
const {Gio} = imports.gi;

const faulty = ARGV.length > 1;
const action = new Gio.SimpleAction({name: 'save'});

class Indicator {
    enable() {
        this._id = action.connect('activate', this._onActivate.bind(this));  // js-twice
    }

    _onActivate() {}
}

const indicators = [new Indicator(), new Indicator()];

const scenes = {
    twice() {
        indicators[0].enable();
        indicators[faulty ? 0 : 1].enable();
        action.activate(null);
    },

    loop() {
        let left = faulty ? 1000 : 10;
        action.connect('notify::enabled', () => {  // js-loop
            if (--left > 0)
                action.enabled = !action.enabled;
        });
        action.enabled = false;
    },

    detail() {
        const settings = Gio.Settings.new('org.gtk.gtk4.Settings.FileChooser');
        const key = faulty ? 'showHidden' : 'show-hidden';
        settings.connect(`changed::${key}`, () => {});  // js-detail
    },
};

scenes[ARGV[0]]();
