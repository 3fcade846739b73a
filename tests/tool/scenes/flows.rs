// The scenes of flows.c that safe Rust can have with a plain object: flows SCENE [faulty].

use glib::prelude::*;
use glib::translate::from_glib_full;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

extern "C" {
    // GObject's own class with a property, which the crate does not wrap.
    fn g_binding_group_new() -> *mut glib::gobject_ffi::GObject;
}

fn follow(group: &glib::Object, row: usize) {
    group.connect_notify_local(Some("source"), move |_, _| println!("{}", row)); // rust-twice
}

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let faulty = arguments.len() > 2;
    let group: glib::Object = unsafe { from_glib_full(g_binding_group_new()) };
    if arguments[1] == "twice" {
        follow(&group, 0);
        follow(&group, if faulty { 0 } else { 1 });
    } else if arguments[1] == "borrow" {
        let count = Rc::new(RefCell::new(0));
        let shared = count.clone();
        group.connect_notify_local(Some("source"), move |_, _| *shared.borrow_mut() += 1); // rust-borrow
        let _reader = faulty.then(|| count.borrow());
        group.notify("source");
    } else {
        let left = Cell::new(if faulty { 1000 } else { 10 });
        group.connect_notify_local(Some("source"), move |group, _| { // rust-loop
            if left.replace(left.get() - 1) > 0 {
                group.notify("source");
            }
        });
    }
    group.notify("source");
}
