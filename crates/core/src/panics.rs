//! Says what a panic was, and where in the source it happened.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

/// The place of each panic, by its message. A panic may be caught on another thread than its own.
static PLACES: Mutex<BTreeMap<String, String>> = Mutex::new(BTreeMap::new());

/// Has each panic's place kept for [`describe`], and nothing printed. A program calls this once.
pub fn record() {
    std::panic::set_hook(Box::new(|panic| {
        let Some(place) = panic.location() else { return };
        // The crate's folder tells enough; those above it are the builder's own business.
        let file = place.file().replace('\\', "/");
        let start = file.rfind("/src/").and_then(|src| file[..src].rfind('/'));
        let place = format!("{}:{}", &file[start.map_or(0, |slash| slash + 1)..], place.line());
        let mut places = PLACES.lock().unwrap_or_else(PoisonError::into_inner);
        places.insert(message(panic.payload()).to_owned(), place);
    }));
}

/// The message of a caught panic, with its place if that was [recorded](record).
pub fn describe(panic: &(dyn Any + Send)) -> String {
    let message = message(panic);
    match PLACES.lock().unwrap_or_else(PoisonError::into_inner).get(message) {
        Some(place) => format!("{message} (at {place})"),
        None => message.to_owned(),
    }
}

fn message(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no reason")
}
