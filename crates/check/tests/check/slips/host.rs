//! Puts some lines into a new package, and checks or fixes that.
#![allow(clippy::panic, reason = "a helper fails the test that calls it")]

use std::collections::BTreeSet;

use manifest_check::{
    Checker, Diagnostic, Memory, Options, Reading, Report, Safety, Settings, Severity, formats,
};
use manifest_core::fix::{Fix, apply};
use manifest_core::testing::show;

/// One file of a new package, with a place for some lines.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Host {
    pub(crate) format: &'static str,
    pub(crate) file: &'static str,
    pub(crate) before: &'static str,
    pub(crate) after: &'static str,
}

pub(crate) const YAML: Host = Host {
    format: "espanso",
    file: "package.yml",
    before: "matches:\n  - trigger: \":first\"\n    replace: One\n",
    after: "\n  - trigger: \":END\"\n    replace: \"Two\"\n",
};
pub(crate) const TOML: Host = Host {
    format: "kintsu",
    file: "schema.toml",
    before: "version = \"v1\"\n\n[package]\nname = \"demo\"\n",
    after: "\nversion = \"1.0.0\"\n",
};
pub(crate) const DEPENDENCIES: Host = Host {
    before: "version = \"v1\"\n[package]\nname = \"demo\"\nversion = \"1.0.0\"\n[dependencies]\n",
    after: "",
    ..TOML
};
pub(crate) const JSON: Host = Host {
    format: "typy",
    file: "manifest.json",
    before: "{\n\"manifest_version\": 1, \"name\": \"demo\", \"author\": \"A\",\n\"typy_compatibility\": \">=0.1\",\n",
    after: "\n\"version\": \"1.0.0\"\n}\n",
};

impl Host {
    pub(crate) fn text(self, middle: &str) -> String {
        [self.before, middle, self.after].concat()
    }

    fn with<T>(
        self,
        text: &str,
        work: impl Fn(&Checker<'_>, &manifest_check::Selection) -> T,
    ) -> T {
        let format =
            formats(&Options::default()).into_iter().find(|it| it.name() == self.format).unwrap();
        let mut files: Memory = format
            .scaffold("demo")
            .into_iter()
            .map(|new| (format!("demo/{}", new.path), new.text))
            .collect();
        files.insert(format!("demo/{}", self.file), text);
        let checker = Checker::new(&files, Settings::new(""));
        work(&checker, &checker.find(&["demo"], Reading::Named))
    }

    pub(crate) fn check(self, text: &str) -> Report {
        let mut report = self.with(text, |checker, selection| checker.check(selection));
        report.retain(|found| found.severity != Severity::Note);
        report
    }

    pub(crate) fn fixed(self, text: &str, most: Safety) -> String {
        let changes = self.with(text, |checker, selection| checker.fix(selection, most)).changes;
        changes
            .get(format!("demo/{}", self.file))
            .map_or(text.into(), String::from_utf8_lossy)
            .into_owned()
    }

    /// Each slip is one finding that names it, and only an unsafe fix gives what was meant. `‸` marks
    /// the character to blame.
    pub(crate) fn assert_mends(self, slips: &[(&str, &str, &str)]) {
        let mut failures = Vec::new();
        for ((name, marked, meant), line_end) in
            slips.iter().flat_map(|slip| [(slip, "\n"), (slip, "\r\n")])
        {
            let [marked, meant] =
                [marked, meant].map(|middle| self.text(middle).replace('\n', line_end));
            let typed = marked.replace('‸', "");
            let (report, fixed) = (self.check(&typed), self.fixed(&typed, Safety::Unsafe));
            let is_named = matches!(report.diagnostics(), [only] if only.message.contains(name) && Some(start(only)) == marked.find('‸'));
            if !is_named || fixed != meant || self.fixed(&typed, Safety::Safe) != typed {
                failures.push(format!("{marked}\n{}{fixed}", show(&report)));
            }
        }
        assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    }

    /// Mending each first text gives the second, and so does taking the fixes one at a time.
    pub(crate) fn assert_gives(self, pairs: &[(&str, &str)]) {
        for (typed, meant) in pairs.iter().map(|(a, b)| (self.text(a), self.text(b))) {
            let shown = show(&self.check(&typed));
            assert_eq!(self.fixed(&typed, Safety::Unsafe), meant, "{shown}");
            assert_eq!(self.fixed_one_by_one(&typed, 0), meant, "{shown}");
        }
    }

    /// Each text has one finding, with these readings under different titles. None is applied.
    pub(crate) fn assert_asks(self, choices: &[(&str, [&str; 2])]) {
        for (typed, readings) in choices {
            let (typed, mut readings) = (self.text(typed), readings.map(|it| self.text(it)));
            let report = self.check(&typed);
            let [found] = report.diagnostics() else { panic!("{typed}{}", show(&report)) };
            let mut offered = Vec::from_iter(found.fixes().map(|it| edited(&typed, it.fix)));
            offered.sort();
            readings.sort();
            assert_eq!(offered, readings);
            assert_eq!(BTreeSet::from_iter(found.fixes().map(|it| it.title)).len(), 2, "{found:?}");
            assert_eq!(self.fixed(&typed, Safety::Unsafe), typed);
        }
    }

    /// Takes one fix on offer and checks again, as in an editor. `pick` says which of them.
    pub(crate) fn fixed_one_by_one(self, text: &str, pick: usize) -> String {
        let mut text = text.to_owned();
        for _ in 0..20 {
            let report = self.with(&text, |checker, selection| checker.check(selection));
            let own =
                report.diagnostics().iter().filter(|it| it.location.path().ends_with(self.file));
            let fixes = Vec::from_iter(own.filter_map(|found| found.chosen_fix(Safety::Unsafe)));
            if fixes.is_empty() {
                return text;
            }
            text = edited(&text, fixes[pick % fixes.len()].fix);
        }
        panic!("the fixes never end:\n{text}");
    }
}

fn start(found: &Diagnostic) -> usize {
    found.location.span().map_or(0, |span| span.start())
}

pub(crate) fn lines(report: &Report) -> Vec<usize> {
    report.diagnostics().iter().map(|found| found.location.positions().unwrap().0.line).collect()
}

pub(crate) fn edited(text: &str, fix: &Fix) -> String {
    let Fix::Edits(edits) = fix else { panic!("{fix:?} is no edit") };
    apply(text, edits).unwrap()
}
