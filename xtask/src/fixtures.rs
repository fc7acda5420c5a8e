//! `cargo xtask fixtures`.

use std::collections::BTreeMap;
use std::io::Write;

use anyhow::Result;
use xtask::cases;

use crate::generated::sync;

pub(crate) fn generate(check: bool) -> Result<()> {
    let mut samples = BTreeMap::new();
    for case in cases::read(&xtask::root().join("fixtures/samples.cases"))? {
        samples.extend(case.build()?);
    }
    sync("fixtures/samples", &samples, check, "fixtures")?;

    let [binary] = crate::cargo::build("test", ["manifest"])?;
    let mut reports = BTreeMap::new();
    for (format, path) in cases::files()? {
        let mut report = Vec::new();
        for case in cases::read(&path)? {
            let folder = tempfile::tempdir()?;
            case.lay_out(folder.path())?;
            let output = case.run(&binary, folder.path(), &[])?;
            writeln!(report, "=== {}", case.name)?;
            report.extend(output.stdout.into_iter().chain(output.stderr).chain([b'\n']));
        }
        reports.insert(format!("{format}.txt"), report);
    }
    sync("fixtures/expected", &reports, check, "fixtures")
}
