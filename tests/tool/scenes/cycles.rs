// A gtk-rs closure that holds the object it is connected to: `cycles [faulty]`.

use glib::prelude::*;

fn open_window(faulty: bool) {
    let window = glib::Object::with_type(glib::Object::static_type(), &[]).unwrap();
    if faulty {
        let strong = window.clone();
        window.connect_notify_local(None, move |_, _| println!("{:?}", strong)); // rust-holds
    } else {
        let weak = window.downgrade();
        window.connect_notify_local(None, move |_, _| println!("{:?}", weak.upgrade()));
    }
}

fn main() {
    for _ in 0..5 {
        open_window(std::env::args().len() > 1);
    }
}
