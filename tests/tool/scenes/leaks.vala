// What Vala's lambdas keep alive. usage: leaks-vala [faulty]

class Preferences : Object {
    SimpleAction reset = new SimpleAction ("reset", null);
    int size;

    public Preferences (bool faulty) {
        int initial = 12;
        for (int step = 0; faulty && step < 2; step++) {
            int offset = step;
            reset.activate.connect (() => { size = initial + offset; }); // vala-lambda-holds
        }
        reset.activate.connect (() => { size = 0; });
    }
}

Object open_window;

// The block has the only other pointer to the window, and no reference.
void watch (Object window) {
    unowned Object borrowed = window;
    window.notify.connect (() => { borrowed.thaw_notify (); });
}

void main (string[] arguments) {
    for (int i = 0; i < 3; i++)
        new Preferences (arguments.length > 1);
    open_window = new Preferences (true);
    watch (new Object ().ref ());
}
