// Scenes of things that end too soon, or never: lifetimes.js SCENE [faulty].

const {Gio, GLib} = imports.gi;

const faulty = ARGV.includes('faulty');

function onEnabled() {
    if (faulty)
        GLib.assertion_message('demo', 'demo.js', 1, 'onEnabled', 'gave up'); // js-aborted
}

const scenes = {
    handler_aborts() {
        const action = new Gio.SimpleAction({name: 'save'});
        action.connect('notify::enabled', onEnabled); // js-inner-connected
        action.connect('activate', () => {
            action.set_enabled(false); // js-inner-emitted
        });
        action.activate(null); // js-outer-emitted
    },

    view_is_destroyed() {
        const action = new Gio.SimpleAction({name: 'save'});
        const view = new Gio.Cancellable();
        const id = action.connect('activate', () => view.toString()); // js-still-on
        view.run_dispose(); // js-destroyed
        if (!faulty)
            action.disconnect(id);
        action.activate(null);
    },

    request_is_cancelled() {
        const cancellable = new Gio.Cancellable();
        const finish = () => cancellable.disconnect(id); // js-waits
        const id = cancellable.connect(() => faulty ? finish() : GLib.idle_add(0, finish));
        cancellable.cancel();
        GLib.MainContext.default().iteration(false);
    },
};

scenes[ARGV[0]]();
