//! Regexes that need more room than Espanso has.

use manifest_core::words::{count, quote};
use manifest_core::{Location, Report};

use super::hidden::Company;
use crate::matcher::Matcher;
use crate::read::regex::{REGEX_TOO_BIG, SHRINK};

pub(super) fn check(matcher: &Matcher<'_>, company: Company<'_>, report: &mut Report) {
    if let Some(largest) = matcher.overflow() {
        let message = format!(
            "Espanso 2.4 does not start, because the {} regexes together are too large for its library; the largest is {}",
            matcher.regexes().count(),
            quote(&**largest.text)
        );
        match (company.package_of)(&largest) {
            // No warning is shown in a file that was installed.
            Some(package) => report
                .add(&REGEX_TOO_BIG, Location::file(package), message)
                .label(largest.location(), "the largest")
                .hint("uninstall this package, or make your own regexes smaller"),
            None => report.add(&REGEX_TOO_BIG, largest.location(), message).hint(SHRINK),
        };
    }
    let window = matcher.tuning.regex_window;
    for regex in matcher.regexes() {
        if let Some(fewest) = matcher.keys_past_window(&regex) {
            let message = format!(
                "{} never fires: it needs {}, and Espanso keeps only the last {window}",
                regex.name(),
                count(fewest, "key")
            );
            report.add(&REGEX_TOO_BIG, regex.location(), message).hint(format!(
                "make it shorter, or write `max_regex_buffer_size: {fewest}` in `config/default.yml`"
            ));
        }
    }
}
