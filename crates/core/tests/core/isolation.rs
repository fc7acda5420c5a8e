//! A panic while one package is checked.

use std::path::Path;

use manifest_core::render::Renderer;
use manifest_core::{Report, panics, rules};

#[test]
fn a_panic_is_reported_for_its_package_and_the_rest_go_on() {
    let mut report = Report::default();
    let results = report.in_parallel(
        &["a", "b", "c"],
        |name| Path::new(name),
        |name, _| {
            assert!(*name != "b", "a bug");
            name.len()
        },
    );
    assert_eq!(results, [Some(1), None, Some(1)]);
    let shown: Vec<_> =
        report.diagnostics().iter().map(|found| Renderer::default().short(found)).collect();
    assert_eq!(shown, ["b: error[manifest/internal-error]: the check stopped: a bug"]);

    // The hook is that of the whole process, so a test of its own would race with this one.
    let usual = std::panic::take_hook();
    panics::record();
    let mut report = Report::default();
    report.guard("demo".as_ref(), |_| panic!("a bug"));
    let line = line!() - 1;
    std::panic::set_hook(usual);
    assert_eq!(
        report.diagnostics()[0].message,
        format!("the check stopped: a bug (at {}:{line})", file!())
    );
}

#[test]
fn a_file_that_cannot_be_read_is_a_finding() {
    let mut report = Report::default();
    assert!(
        report.read_text(&manifest_core::files::Memory::default(), Path::new("gone")).is_none()
    );
    assert_eq!(report.diagnostics()[0].rule, &rules::UNREADABLE);
    let shown = Renderer::default().short(&report.diagnostics()[0]);
    assert_eq!(shown, "gone: error[manifest/unreadable]: `gone` was not read: it does not exist");
}
