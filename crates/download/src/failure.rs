use manifest_core::words::{quote, size};
use manifest_core::{Location, Report, Rule, rules};

/// Why something could not be got, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}")]
#[non_exhaustive]
pub struct Failure {
    /// What happened, as a clause: "the server answered 404 Not Found".
    pub reason: String,
    /// What to do about it.
    pub hint: String,
    /// Whether the fault lies with this machine, its network, or a proxy or mirror that the user
    /// chose. Nothing is then known about the file.
    pub is_local: bool,
}

impl Failure {
    pub(crate) fn new(reason: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { reason: reason.into(), hint: hint.into(), is_local: false }
    }

    /// The same failure, as a fault of the user's side.
    pub(crate) fn local(self) -> Self {
        Self { is_local: true, ..self }
    }

    /// A file that was got, and then could not be read.
    pub fn unreadable(why: &std::io::Error) -> Self {
        let hint = "check the source folder or the cache, and try again";
        Self::new(format!("its copy on this machine cannot be read: {why}"), hint).local()
    }

    /// Reports that `url` was not got: under the format's `rule`, unless the package is not to blame.
    pub fn report(&self, rule: &'static Rule, url: &str, place: Location, report: &mut Report) {
        let (rule, fault) = match self.is_local {
            true => (&rules::UNREADABLE, "could not be checked"),
            false => (rule, "cannot be downloaded"),
        };
        report.add(rule, place, format!("{} {fault}: {self}", quote(url))).hint(&self.hint);
    }

    pub(crate) fn too_large(limit: u64) -> Self {
        Self::new(
            format!("it is larger than the limit of {}", size(limit)),
            "check that the address names the right file",
        )
    }
}
