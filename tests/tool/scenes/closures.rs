// gtk-rs's closures. `closures [faulty]` connects one again and again, and misspells a detail.

use glib::prelude::*;

struct Panel {
    settings: glib::Object,
}

impl Panel {
    fn watch(&self, row: usize) {
        self.settings.connect_notify_local(None, move |_, _| println!("{}", row)); // rust-closure
    }

    fn watch_by_name(&self, row: usize) {
        let print = move |_: &[glib::Value]| { println!("{}", row); None }; // rust-by-name
        self.settings.connect_local("notify", false, print).unwrap();
    }
}

fn main() {
    let faulty = std::env::args().len() > 1;
    let settings = glib::Object::with_type(glib::Object::static_type(), &[]).unwrap();
    let panel = Panel { settings };
    for row in 0..40 {
        panel.watch(if faulty { 0 } else { row });
        panel.watch_by_name(if faulty { 0 } else { row });
    }
    if faulty {
        panel.settings.connect_notify(Some("no_such"), |_, _| {}); // rust-detail
    }
}
