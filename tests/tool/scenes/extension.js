// The shapes of a GNOME Shell extension, as a module: gjs -m extension.js SCENE [faulty].
import Gio from 'gi://Gio';
import GObject from 'gi://GObject';
import System from 'system';

const faulty = System.programArgs.length > 1;
const settings = new Gio.SimpleAction({name: 'settings'});

const Store = GObject.registerClass({Signals: {changed: {}}}, class Store extends GObject.Object {
    on_changed() {} // js-class-handler
});

const Job = GObject.registerClass(class Job extends Gio.Cancellable {
    vfunc_cancelled() {} // js-virtual
});

GObject.Object.prototype.connectObject = function (name, handler, owner) {
    owner.ids = [...owner.ids ?? [], this.connect(name, handler)];
};

class Extension {
    enable() {
        this._id = settings.connect('activate', () => this._größe()); // js-arrow
    }

    disable() {
        settings.disconnect(this._id); // js-removed
    }

    track() {
        settings.connectObject('activate', this._größe.bind(this), this); // js-tracked
    }

    _größe() {} // js-method
}

const scenes = {
    callables() {
        const extension = new Extension();
        extension.enable();
        extension.track();
        settings.activate(null);
        new Store().emit('changed');
        const job = new Job();
        job.connect(function onCancelled() {}); // js-cancellable
        job.cancel();
    },

    twice() {
        const extension = new Extension();
        extension.enable();
        extension.disable();
        if (faulty)
            GObject.signal_handler_disconnect(settings, extension._id); // js-again
    },

    otherInstance() {
        const id = settings.connect('activate', () => {}); // js-connected
        (faulty ? new Store() : settings).disconnect(id); // js-other
    },

    // The collector moves each object, and gives its address to the next.
    pile() {
        const extension = new Extension();
        globalThis.enabled = [];
        for (let i = 0; i < 40; i++) {
            globalThis.enabled.push(faulty ? extension : new Extension());
            globalThis.enabled[i].enable();
            System.gc();
        }
    },

    // The line is interpreted at first, and then compiled.
    hot() {
        const extension = new Extension();
        for (let i = 0; i < 3000; i++) {
            extension.enable();
            if (i % 100 !== 0)
                extension.disable();
        }
    },

    collected() {
        const tracker = new GObject.SignalGroup({target_type: Gio.Menu.$gtype});
        tracker.connect('unbind', () => {}); // js-collected
        (() => {
            tracker.set_target(new Gio.Menu());
            if (!faulty)
                tracker.set_target(null);
        })();
        System.gc();
    },

    cycle() {
        const store = new Store();
        let depth = 0;
        store.connect('changed', () => {
            if (++depth < (faulty ? 110 : 3))
                store.emit('changed'); // js-emitted
        });
        store.emit('changed');
    },
};

scenes[System.programArgs[0]]();
