//! Where a panic happened.

use manifest_core::{Report, panics};

#[test]
fn an_internal_error_names_its_place_in_the_source() {
    // The hook is that of the whole process, so it is put back for the other tests.
    let usual = std::panic::take_hook();
    panics::record();
    let mut report = Report::default();
    report.guard("demo".as_ref(), |_| panic!("a bug"));
    let message = &report.diagnostics()[0].message;
    std::panic::set_hook(usual);
    assert!(message.starts_with("the check stopped: a bug (at "), "{message}");
    assert!(message.ends_with("panic_place.rs:11)"), "{message}");
}
