// The scenes of flows.c in Vala: flows-vala SCENE [faulty].

class Store : Object {
    public int level { get; set; }
    public signal void added ();
}

class Sidebar : Object {
    public void follow (Store store) {
        store.added.connect (on_added);  // vala-twice
    }

    void on_added () {}
}

Store store;

bool add () {
    store.added ();  // vala-thread
    return Source.REMOVE;
}

void main (string[] args) {
    var faulty = args.length > 2;
    var sidebar = new Sidebar ();
    store = new Store ();
    sidebar.follow (store);

    if (args[1] == "twice") {
        var other = faulty ? sidebar : new Sidebar ();
        other.follow (store);
        add ();
    } else if (args[1] == "loop") {
        store.notify["level"].connect (() => {  // vala-loop
            if (store.level < (faulty ? 1000 : 10))
                store.level++;
        });
        store.level = 1;
    } else if (args[1] == "thread") {
        Idle.add (add);
        MainContext.default ().iteration (false);
        new Thread<bool> ("worker", () => faulty ? add () : Idle.add (add) != 0).join ();
        MainContext.default ().iteration (false);
    } else {
        var settings = new Settings ("org.gtk.gtk4.Settings.FileChooser");
        settings.changed[faulty ? "show_hidden" : "show-hidden"].connect (() => {});  // vala-detail
    }
}
