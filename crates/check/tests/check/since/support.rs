//! Small registries, and changes to them.

use std::path::Path;

use manifest_check::output::{Output, Spelling, Style};
use manifest_check::{Change, Checker, Level, Memory, Reading, Report, Settings};
use manifest_download::digest_of;

/// The second trigger is hidden, which is a warning.
pub(crate) const WARNED: &str =
    "matches:\n  - {trigger: ':a', replace: A}\n  - {trigger: ':ab', replace: B}\n";
/// A match with no effect, which is an error.
pub(crate) const BROKEN: &str = "matches:\n  - trigger: ':a'\n";
pub(crate) const SOUND: &str = "matches:\n  - {trigger: ':a', replace: A}\n";

#[derive(Clone, Debug, Default)]
pub(crate) struct TestTree(pub(crate) Memory);

impl TestTree {
    pub(crate) fn with(&self, path: &str, content: impl Into<Vec<u8>>) -> Self {
        let mut tree = self.clone();
        tree.0.insert(path, content);
        tree
    }

    pub(crate) fn text(&self, path: &str) -> String {
        String::from_utf8(self.0.get(path).unwrap().to_vec()).unwrap()
    }

    pub(crate) fn edit(&self, path: &str, old: &str, new: &str) -> Self {
        assert!(self.text(path).contains(old), "{path} has no {old}");
        self.with(path, self.text(path).replace(old, new))
    }

    pub(crate) fn without(&self, gone: &str) -> Self {
        Self(self.0.iter().filter(|(path, _)| !path.starts_with(gone)).collect())
    }

    pub(crate) fn moved(&self, old: &str, new: &str) -> Self {
        let place = |path: &Path| {
            path.strip_prefix(old).map_or(path.to_owned(), |rest| Path::new(new).join(rest))
        };
        Self(self.0.iter().map(|(path, content)| (place(path), content)).collect())
    }

    /// Adds a version to an Espanso hub.
    pub(crate) fn espanso(&self, name: &str, version: &str, matches: &str) -> Self {
        let folder = format!("packages/{name}/{version}");
        let manifest =
            format!("name: {name}\ntitle: T\ndescription: D\nversion: {version}\nauthor: A\n");
        self.with(&format!("{folder}/_manifest.yml"), manifest)
            .with(&format!("{folder}/README.md"), "Snippets")
            .with(&format!("{folder}/package.yml"), matches)
    }

    /// Adds an unsigned version to a Crosspack registry, with `extra` among its top keys.
    pub(crate) fn crosspack(&self, name: &str, version: &str, extra: &str) -> Self {
        let text = format!(
            "name = '{name}'\nversion = '{version}'\nlicense = 'MIT'\nhomepage = 'https://example.com'\n{extra}\n\
             [[artifacts]]\ntarget = 'x86_64-apple-darwin'\nurl = 'https://example.com/{name}-{version}'\n\
             sha256 = '{}'\narchive = 'bin'\nbinaries = [{{ name = '{name}', path = '{name}-{version}' }}]\n",
            digest(name, version)
        );
        self.with("registry.pub", key(1)).with(&format!("index/{name}/{version}.toml"), text)
    }

    /// Adds a version to a foton registry.
    pub(crate) fn foton(&self, name: &str, version: &str) -> Self {
        let text = format!(
            "name = '{name}'\nversion = '{version}'\ndescription = 'D'\nlicense = 'MIT'\n[[sources]]\n\
             url = 'https://example.com/{name}-{version}.ttf'\nhash = 'sha256:{}'\ncontents.type = 'font-file'\n",
            digest(name, version)
        );
        self.with(".foton-registry-root", "")
            .with(&format!("packages/{name}/{version}/manifest.toml"), text)
    }

    pub(crate) fn kintsu(&self, name: &str, extra: &str) -> Self {
        let manifest =
            format!("version = 'v1'\n[package]\nname = '{name}'\nversion = '1.0.0'\n{extra}\n");
        self.with(&format!("{name}/schema.toml"), manifest)
            .with(&format!("{name}/schema/lib.ks"), format!("namespace {name};"))
    }

    pub(crate) fn checker(&self) -> Checker<'_> {
        let mut settings = Settings::load(&self.0, Path::new(""), None).unwrap();
        settings.options.allow_unsigned = true;
        settings.levels.set("crosspack/old-layout", Level::Allow);
        Checker::new(&self.0, settings)
    }

    pub(crate) fn report_since(&self, base: &Self) -> Report {
        let checker = self.checker();
        checker.check(&checker.find_since(
            &[""],
            Reading::Named,
            &Change::between(&base.0, &self.0),
        ))
    }

    /// The Markdown page for the change from `base`.
    pub(crate) fn page_since(&self, base: &Self) -> String {
        let (checker, change) = (self.checker(), Change::between(&base.0, &self.0));
        let selection = checker.find_since(&[""], Reading::Named, &change);
        let (report, summary) = (checker.check(&selection), checker.summarize(&selection, &change));
        let (spelling, mut page) = (Spelling::new(&[""], Path::new("")), Vec::new());
        let mut output = Output::new(&report, &spelling);
        output.change = Some(&summary);
        output.write(Style::Markdown, false, &mut page).unwrap();
        String::from_utf8(page).unwrap()
    }

    /// Each new finding as `path:line severity code`, and the count of the existing ones if any.
    pub(crate) fn since(&self, base: &Self) -> Vec<String> {
        let report = self.report_since(base);
        let lines = report.diagnostics().iter().map(|found| {
            let line = found.location.positions().map(|(start, _)| format!(":{}", start.line));
            let path = found.location.path().to_string_lossy().replace('\\', "/");
            format!("{path}{} {} {}", line.unwrap_or_default(), found.severity, found.rule.code)
        });
        lines
            .chain((report.existing() > 0).then(|| format!("{} existing", report.existing())))
            .collect()
    }
}

/// The digest of a version's download, whose content is its own name.
pub(crate) fn digest(name: &str, version: &str) -> String {
    digest_of(format!("{name}-{version}")).to_string()
}

pub(crate) fn key(seed: u8) -> String {
    manifest_crosspack::SigningKey::from_seed(&[seed; 32]).public_text()
}
