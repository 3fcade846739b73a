// Builds SIZE GTK 3 widgets from JavaScript, connects methods to them, uses them and destroys them.
imports.gi.versions.Gtk = '3.0';
const {Gtk} = imports.gi;

const WIDGETS_IN_ROW = 4;
const ROWS_IN_WINDOW = 25;
let calls = 0;

class Row {
    constructor(rows) {
        const [box, label, check, button] =
            [new Gtk.Box(), new Gtk.Label(), new Gtk.CheckButton(), new Gtk.Button()];
        for (const widget of [label, check, button])
            box.add(widget);
        rows.add(box);
        label.connect('notify::label', this._count.bind(this));
        check.connect('toggled', this._count.bind(this));
        button.connect('clicked', () => this._count());
        box.connect('destroy', () => this._count());
        label.set_text('Label');
        check.set_active(true);
        button.clicked();
    }

    _count() {
        calls++;
    }
}

Gtk.init(null);
const windows = Math.max(1, Math.floor(ARGV.at(-1) / (WIDGETS_IN_ROW * ROWS_IN_WINDOW)));
for (let built = 0; built < windows; built++) {
    const [window, rows] = [new Gtk.Window(), new Gtk.Box()];
    window.add(rows);
    for (let i = 0; i < ROWS_IN_WINDOW; i++)
        new Row(rows);
    rows.show_all();
    window.destroy();
}
if (calls !== windows * ROWS_IN_WINDOW * WIDGETS_IN_ROW)
    throw new Error(`expected one call for each widget, but had ${calls}`);
