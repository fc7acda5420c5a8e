//! Where a panic happened. This sets the hook of its whole process, so it stands alone.

use manifest_core::{Report, panics};

#[test]
fn an_internal_error_names_its_place_in_the_source() {
    panics::record();
    let mut report = Report::default();
    report.guard("demo".as_ref(), |_| panic!("a bug"));
    let message = &report.diagnostics()[0].message;
    drop(std::panic::take_hook());
    assert!(message.starts_with("the check stopped: a bug (at "), "{message}");
    assert!(message.ends_with("panic_place.rs:9)"), "{message}");
}
