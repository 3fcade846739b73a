// Scenes of things that end too soon: lifetimes-vala SCENE [faulty].

class Store : Object {
    public signal void added ();
}

class Sidebar : Object {
    public int rows;

    public void follow (Store store, int step) {
        store.added.connect (() => { rows += step; });  // vala-lambda-connected
    }

    public void on_added () { rows++; }
}

void main (string[] args) {
    var faulty = args.length > 2;
    var store = new Store ();

    if (args[1] == "view_is_destroyed") {
        var sidebar = new Sidebar ();
        if (faulty)
            sidebar.follow (store, 1);
        else
            store.added.connect (sidebar.on_added);
        sidebar.dispose ();  // vala-destroyed
        store.added ();
    } else if (args[1] == "emitter_dies_first") {
        unowned Store borrowed = store;
        var id = store.added.connect (() => {});
        if (faulty)
            store = null;  // vala-died
        borrowed.disconnect (id);  // vala-too-late
    } else if (args[1] == "handler_aborts") {
        store.added.connect (() => assert (!faulty));
        store.added ();  // vala-emitted
    }
}
