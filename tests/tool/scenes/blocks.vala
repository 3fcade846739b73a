// Vala's methods and lambdas. `blocks [faulty]` connects one lambda again and again.

class Model : Object {
    public signal void changed ();
    public int font_size { get; set; }
}

class View : Object {
    int calls;

    public void watch (Model model, string title) {
        model.changed.connect (() => { calls += title.length; });  // blocks-lambda
    }

    public void follow (Model model, string property) {
        model.notify[property].connect (on_resized);  // blocks-detail
    }

    void on_resized () { calls++; }  // blocks-method
}

void main (string[] args) {
    bool faulty = args.length > 1;
    var model = new Model ();
    var view = new View ();
    for (int i = 0; i < 40; i++) {
        view.watch (model, faulty ? "same" : i.to_string ());
    }
    view.follow (model, faulty ? "font_size" : "font-size");
    model.changed ();
    model.font_size = 2;
}
