use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use crate::allowance::{self, Allowance};
use crate::amendments::{Amendments, Consequence, LateFix};
use crate::code_pages::PageReading;
use crate::files::{Files, ReadError, TEXT_LIMIT, name_of};
use crate::words::{list, quote};
use crate::{
    Diagnostic, Encoding, Excuse, Fix, Levels, Location, Package, Rule, Severity, Skipped, Source,
    Span, SpanSet, folding, panics, parallel, rules,
};

/// A model read from text, with what was wrong in it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// What could be read; `None` after a syntax error.
    pub value: Option<T>,
    /// The findings.
    pub report: Report,
}

impl<T> Parsed<T> {
    /// Runs `read` on a fresh report, and settles that with the default levels.
    pub fn new(read: impl FnOnce(&mut Report) -> Option<T>) -> Self {
        let mut report = Report::default();
        let mut value = read(&mut report);
        if report.rests_on_guesses() {
            value = None;
        }
        // A comment may be meant for a rule that needs the whole package.
        report.settle(&Levels::default(), None);
        Self { value, report }
    }
}

/// Everything that a check found.
#[derive(Clone, Debug, Default)]
pub struct Report {
    packages: Vec<Package>,
    diagnostics: Vec<Diagnostic>,
    skipped: BTreeMap<Skipped, usize>,
    existing: usize,
    excuses: Vec<Excuse>,
    pub(crate) allowances: Vec<Allowance>,
    amendments: Amendments,
    /// Files that belong to a package although they lie outside it.
    outliers: BTreeSet<PathBuf>,
}

impl Report {
    /// The packages that were checked.
    pub fn packages(&self) -> &[Package] {
        &self.packages
    }

    /// The findings; in order of place once the report is [settled](Report::settle).
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The findings, to be changed.
    #[deprecated = "check into a report of its own, and `adopt` that"]
    pub fn diagnostics_mut(&mut self) -> &mut [Diagnostic] {
        &mut self.diagnostics
    }

    /// What was not verified, and how many of each kind.
    pub fn skipped(&self) -> impl Iterator<Item = (Skipped, usize)> {
        self.skipped.iter().map(|(kind, count)| (*kind, *count))
    }

    /// The number of findings of one severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|found| found.severity == severity).count()
    }

    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether some file does not parse, and was read as its author probably meant it.
    pub fn rests_on_guesses(&self) -> bool {
        self.diagnostics.iter().any(|found| found.is_slip && found.rule.is_syntax)
    }

    /// Records that a package is being checked.
    pub fn add_package(&mut self, format: &'static str, path: impl Into<PathBuf>) {
        self.add_package_mut(format, &path.into());
    }

    /// Like [`Report::add_package`], and returns the record for the format to say more.
    pub fn add_package_mut(&mut self, format: &'static str, path: &Path) -> &mut Package {
        let path = path.to_owned();
        let package = Package { format, path, is_superseded: false, called: None, contents: None };
        self.packages.push_mut(package)
    }

    /// Records a finding, and returns it for a hint, labels or a fix.
    pub fn add(
        &mut self,
        rule: &'static Rule,
        location: Location,
        message: impl Into<String>,
    ) -> &mut Diagnostic {
        self.diagnostics.push_mut(Diagnostic::new(rule, location, message.into()))
    }

    /// Records that `count` things of one kind were not verified.
    pub fn skip(&mut self, kind: Skipped, count: usize) {
        if count > 0 {
            *self.skipped.entry(kind).or_default() += count;
        }
    }

    /// Forgets what was not verified, once something else has verified it.
    #[doc(hidden)]
    pub fn forget_skipped(&mut self) {
        self.skipped.clear();
    }

    /// Keeps only the findings that `keep` accepts.
    pub fn retain(&mut self, keep: impl FnMut(&Diagnostic) -> bool) {
        self.diagnostics.retain(keep);
    }

    /// Leaves out the findings that were there before a change, given one flag for each, in order.
    pub fn leave_out(&mut self, is_existing: &[bool]) {
        let (all, mut flags) = (self.diagnostics.len(), is_existing.iter());
        self.diagnostics.retain(|_| flags.next() != Some(&true));
        self.existing += all - self.diagnostics.len();
    }

    /// How many findings were [left out](Report::leave_out).
    pub fn existing(&self) -> usize {
        self.existing
    }

    /// What the change that was judged does to make its own check milder.
    pub fn excuses(&self) -> &[Excuse] {
        &self.excuses
    }

    /// Records more [excuses](Report::excuses).
    pub fn add_excuses(&mut self, excuses: impl IntoIterator<Item = Excuse>) {
        self.excuses.extend(excuses);
    }

    /// Each code in an `allow` comment, with the line that it covers. Settling forgets them.
    #[doc(hidden)]
    pub fn comments(&self) -> Vec<(Excuse, String)> {
        self.allowances.iter().map(Allowance::with_its_line).collect()
    }

    /// The findings of `rule` so far, to be changed.
    #[deprecated = "check into a report of its own, and `adopt` that"]
    pub fn findings_of(&mut self, rule: &Rule) -> impl Iterator<Item = &mut Diagnostic> {
        self.diagnostics.iter_mut().filter(|found| found.rule.code == rule.code)
    }

    /// Records that the file at `path` is part of a package that is being checked, wherever it lies.
    #[doc(hidden)]
    pub fn add_outlier(&mut self, path: &Path) {
        self.outliers.insert(path.to_owned());
    }

    /// The files that were [recorded](Report::add_outlier) as parts of a package.
    #[doc(hidden)]
    pub fn outliers(&self) -> &BTreeSet<PathBuf> {
        &self.outliers
    }

    /// Forgets the `allow` comments so far, for files whose warnings nobody is shown.
    #[doc(hidden)]
    pub fn forget_comments(&mut self) {
        self.allowances.clear();
    }

    /// Keeps every fix, made before or after this, from changing the file at `path`. `reason`
    /// follows "no automatic fix, because".
    pub fn protect(&mut self, path: &Path, reason: &'static str) {
        self.amendments.files.push((path.to_owned(), reason));
    }

    /// Keeps every fix, made before or after this, from changing `spans` of `source`.
    pub fn protect_text(&mut self, source: &Source, spans: SpanSet) {
        if !spans.is_empty() {
            self.amendments.texts.push((source.path().to_owned(), spans));
        }
    }

    /// Records that a check has dealt with any links on the way to `path`, so that no warning calls
    /// one of those unread.
    pub fn follow_links_to(&mut self, path: &Path) {
        self.amendments.followed.push(path.to_owned());
    }

    /// Records what a finding of one of `rules` leads to, such as "Espanso does not start". `path` is a
    /// file, or a folder for all the files below it.
    #[doc(hidden)]
    pub fn state_consequence(
        &mut self,
        path: &Path,
        rules: &'static [&'static Rule],
        text: impl Into<String>,
    ) {
        let (path, text) = (path.to_owned(), text.into());
        self.amendments.consequences.push(Consequence { path, rules, text });
    }

    /// Offers a safe fix for the finding of `rule` at `location`, which another check makes.
    pub fn supply_fix(
        &mut self,
        rule: &'static Rule,
        location: Location,
        title: &'static str,
        fix: Fix,
    ) {
        self.amendments.fixes.push(LateFix { rule, location, title, fix });
    }

    /// Takes back the fixes so far that would change a file which `is_protected` accepts. `reason`
    /// follows "no automatic fix, because".
    pub fn withhold_fixes(&mut self, reason: &'static str, is_protected: impl Fn(&Path) -> bool) {
        // The question may go to the disk, and one file can have thousands of findings in a row.
        let mut last: Option<(PathBuf, bool)> = None;
        let mut is_protected = |path: &Path| match &last {
            Some((known, answer)) if known.as_os_str() == path => *answer,
            _ => last.insert((path.to_owned(), is_protected(path))).1,
        };
        for found in &mut self.diagnostics {
            if found.fixes().any(|offer| is_protected(found.path_changed_by(offer.fix))) {
                found.withhold_fixes(Some(reason));
            }
        }
    }

    /// Takes back the fixes of the findings that `has_failed` picks, given each one's index.
    #[doc(hidden)]
    pub fn refuse_fixes(&mut self, has_failed: impl Fn(usize, &Diagnostic) -> bool) {
        for (index, found) in self.diagnostics.iter_mut().enumerate() {
            if has_failed(index, found) {
                found.withhold_fixes(Some("a fix would bring another error; follow the hints"));
            }
        }
    }

    /// Takes over everything in `other`.
    pub fn merge(&mut self, other: Report) {
        self.packages.extend(other.packages);
        self.diagnostics.extend(other.diagnostics);
        self.existing += other.existing;
        self.excuses.extend(other.excuses);
        self.allowances.extend(other.allowances);
        self.outliers.extend(other.outliers);
        self.amendments.merge(other.amendments);
        other.skipped.into_iter().for_each(|(kind, count)| self.skip(kind, count));
    }

    /// Takes over the report of a check within this one. `judge` may reword each finding, and says
    /// whether to keep it.
    pub fn adopt(&mut self, mut other: Report, judge: impl FnMut(&mut Diagnostic) -> bool) {
        other.diagnostics.retain_mut(judge);
        self.merge(other);
    }

    /// Checks `items` in parallel and returns the results in order. If `check` panics, that is
    /// reported at the item's path, its result is `None`, and the other items go on.
    pub fn in_parallel<'i, T: Sync, R: Send>(
        &mut self,
        items: &'i [T],
        path_of: impl Fn(&T) -> &Path + Sync,
        check: impl Fn(&'i T, &mut Report) -> R + Sync,
    ) -> Vec<Option<R>> {
        let guarded = |item| {
            let mut report = Report::default();
            let result = report.guard(path_of(item), |report| check(item, report));
            (result, report)
        };
        let done = parallel::map(items, guarded);
        let merge = |(result, report)| {
            self.merge(report);
            result
        };
        done.into_iter().map(merge).collect()
    }

    /// Runs `check`, and turns a panic into a finding at `path`.
    pub fn guard<R>(&mut self, path: &Path, check: impl FnOnce(&mut Report) -> R) -> Option<R> {
        let panic = match catch_unwind(AssertUnwindSafe(|| check(self))) {
            Ok(result) => return Some(result),
            Err(panic) => panic,
        };
        let cause = panics::describe(&*panic);
        self.add(
            &rules::INTERNAL_ERROR,
            Location::file(path),
            format!("the check stopped: {cause}"),
        )
        .hint("this is a bug in `manifest`; please report it, with this package");
        None
    }

    /// Reads and decodes a text file, or reports why it cannot be read.
    pub fn read_text(&mut self, files: &dyn Files, path: &Path) -> Option<Source> {
        let bytes = files.read(path, TEXT_LIMIT);
        let bytes = bytes.map_err(|why| self.unreadable(Location::file(path), &why)).ok()?;
        Some(Source::decode(path, bytes))
    }

    /// Reports why the file or folder at `location` was not read.
    pub fn unreadable(&mut self, location: Location, why: &ReadError) -> &mut Diagnostic {
        let (rule, hint) = match why {
            ReadError::LeavesTree => (&rules::UNSAFE_LINK, "put a copy of the target in its place"),
            ReadError::BrokenLink => (&rules::UNSAFE_LINK, "replace the link with a real file"),
            ReadError::Special => (&rules::SPECIAL_FILE, "replace it with a plain file"),
            ReadError::TooLarge { .. } => (&rules::LIMIT, "split the file, or leave it out"),
            _ => (&rules::UNREADABLE, "check that it exists and that you may read it"),
        };
        let name = location.member().unwrap_or_else(|| name_of(location.path()));
        let message = format!("{} was not read: {why}", quote(name));
        self.add(rule, location, message).hint(hint)
    }

    /// Reports how `source` is stored, and offers to store it as plain UTF-8. The caller decides
    /// which encodings are a fault.
    pub fn wrong_encoding(&mut self, rule: &'static Rule, source: &Source) -> &mut Diagnostic {
        let (name, readings) = (quote(source.name()), &source.decoded().readings);
        let message = match source.encoding() {
            Encoding::Utf8WithBom => format!("{name} starts with a byte-order mark (BOM)"),
            Encoding::Legacy if source.decoded().faithful && readings.is_empty() => {
                format!("{name} is not UTF-8; it is probably Windows-1252")
            }
            Encoding::Legacy => {
                format!("{name} is not UTF-8; it is Windows-1252 or another code page")
            }
            other => format!("{name} is saved as {other}, not UTF-8"),
        };
        let foreign = source.decoded().first_foreign;
        let span = foreign.map_or(Span::point(0), |offset| Span::new(offset, offset + 1));
        let found = self.add(rule, source.at(span), message);
        found.hint("save the file as UTF-8, without a byte-order mark");
        if readings.is_empty() || source.member().is_some() {
            let title = format!("Convert the file from {} to UTF-8", source.encoding());
            return found.safe_fix(title, Fix::Reencode);
        }
        let words = |reading: &PageReading| list(reading.telling_words(readings), "and");
        let each = readings.iter().map(|it| format!("{} in {}", words(it), it.name));
        let each = Vec::from_iter(each).join("; or ");
        found.hint(format!(
            "save the file as UTF-8, from the code page that has your words: {each}"
        ));
        found.offer_readings(readings.iter().map(|reading| {
            let title = format!("Convert the file from {}, with {}", reading.name, words(reading));
            let (path, content) = (source.path().to_owned(), reading.text.clone().into_bytes());
            (
                title,
                if reading.text == source.text() {
                    Fix::Reencode
                } else {
                    Fix::Write { path, content }
                },
            )
        }));
        found
    }

    /// Applies the facts that checks have recorded about each other's findings.
    pub(crate) fn amend(&mut self) {
        std::mem::take(&mut self.amendments).apply(&mut self.diagnostics);
    }

    /// A copy of the errors, and of what `levels` makes errors, whether or not it silences them.
    #[doc(hidden)]
    pub fn errors_of_all_rules(&self, levels: &Levels) -> Report {
        let errors = self.diagnostics.iter().filter(|found| levels.could_fail(found));
        Report { diagnostics: errors.cloned().collect(), ..Report::default() }
            .with_all_rules(levels)
    }

    /// The same findings, with those that `levels` makes errors raised, and none silenced.
    #[doc(hidden)]
    pub fn with_all_rules(mut self, levels: &Levels) -> Report {
        let errors = self.diagnostics.iter_mut().filter(|found| levels.could_fail(found));
        errors.for_each(|found| found.severity = Severity::Error);
        self
    }

    /// Whether any finding so far is an error under `levels`.
    pub fn has_errors_under(&self, levels: &Levels) -> bool {
        self.diagnostics.iter().any(|found| levels.severity_of(found) == Some(Severity::Error))
    }

    /// Names the format of every finding that has none yet.
    pub fn attribute(&mut self, format: &'static str) {
        for found in &mut self.diagnostics {
            found.format.get_or_insert(format);
        }
    }

    /// Makes the report final: applies `allow` comments and `levels`, sorts, and drops repeats.
    /// Given every rule that could have run, it also reports comments that silence nothing.
    pub fn settle(&mut self, levels: &Levels, rules: Option<&[&'static Rule]>) {
        self.settle_apart(levels, rules);
        self.fold_causes();
    }

    /// Joins the findings that have [one cause](Diagnostic::once_for).
    #[doc(hidden)]
    pub fn fold_causes(&mut self) {
        folding::fold_causes(&mut self.diagnostics);
    }

    /// Like [`Report::settle`], but the findings of one cause stay apart, so that a new one can be
    /// told from those that were there before a change.
    #[doc(hidden)]
    pub fn settle_apart(&mut self, levels: &Levels, rules: Option<&[&'static Rule]>) {
        self.amend();
        allowance::apply(
            &std::mem::take(&mut self.allowances),
            &mut self.diagnostics,
            levels,
            rules,
        );
        const UNREAD: Skipped =
            Skipped::new("file", "to see why, do not allow the rules that start with `manifest/`");
        let is_hushed = |found: &&Diagnostic| {
            rules::OF_UNREAD_FILES.contains(&found.rule) && levels.severity_of(found).is_none()
        };
        let hushed = self.diagnostics.iter().filter(is_hushed).map(|found| found.location.path());
        self.skip(UNREAD, BTreeSet::from_iter(hushed).len());
        for found in &self.diagnostics {
            if let Some(kind) = found.rule.counted_as
                && levels.chosen_for(found).is_none()
            {
                *self.skipped.entry(*kind).or_default() += 1;
            }
        }
        self.diagnostics.retain_mut(|found| {
            levels.severity_of(found).map(|severity| found.severity = severity).is_some()
        });
        self.diagnostics.sort_by(|a, b| a.sort_key().cmp(&b.sort_key()));
        self.diagnostics.dedup_by(|a, b| a.sort_key() == b.sort_key());
        folding::fold_repeats(&mut self.diagnostics);
        self.packages
            .sort_by(|a, b| (a.path.as_os_str(), a.format).cmp(&(b.path.as_os_str(), b.format)));
        self.packages.dedup();
    }
}
