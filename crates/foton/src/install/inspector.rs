//! Looks into the downloads of one manifest.

use std::collections::HashMap;
use std::io;

use manifest_core::values::link::last_segment;
use manifest_core::words::{quote, size};
use manifest_core::{Report, Rule, Severity, Span, Spanned, declare_rules};
use manifest_download::archive::{Archive, Family};
use manifest_download::{Content, Download, Failure, NOT_VERIFIED, Outcome, Staged, Staging};
use url::Url;

use super::font;
use super::font::{Face, NotAFont};
use crate::loaded::Loaded;
use crate::read::TYPE_MISMATCH;
use crate::{Contents, Dialect, Source};

declare_rules! {
    DOWNLOAD_FAILED = Rule::error("foton/download-failed", "A source cannot be downloaded.")
        .why("The install fails. foton also refuses a download of more than 512 MiB. A fault of this \
              machine, its network, a proxy or a mirror is `manifest/unreadable` instead.")
        .conditional();
    NOT_CHECKED = Rule::warning("foton/not-verified", "A source, or a file in it, could not be looked at.")
        .why("It is not in the folder given with `--source-dir`, or is compressed in a way that `manifest` \
              cannot read. Nothing is known to be wrong with it.")
        .conditional();
    HASH_MISMATCH = Rule::error("foton/hash-mismatch", "A download does not have the manifest's `hash`.")
        .why("foton refuses to install it. This is never fixed automatically, since the download may be the \
              one that is wrong.")
        .conditional();
    NOT_A_FONT = Rule::error("foton/not-a-font", "A file to install is not a font.")
        .why("foton opens each file, and the install fails. In the specification's dialect the file is left \
              out, and this is a warning.")
        .conditional();
    INCOMPLETE_FONT = Rule::warning("foton/incomplete-font", "A font has no character map, or is cut short.")
        .why("OpenType forbids both. Windows may refuse the font, or show no text in it.")
        .conditional();
    TOO_LARGE = Rule::error("foton/too-large", "A source gives more than 1000 files, or a font of more than 128 MiB.")
        .why("These are foton's default limits.")
        .conditional();
}

pub(crate) const DOWNLOAD_LIMIT: u64 = 512 << 20;

/// Far more than any real archive of fonts, and still soon read.
pub(crate) const INFLATED_LIMIT: u64 = 16 << 30;

/// One file that an install would store.
pub(super) struct Stored {
    /// Its name in the package's folder, at the text that selects it.
    pub(super) name: Spanned<String>,
    /// Its path in the archive, or the download's name.
    pub(super) origin: String,
    /// Its index in the archive; `None` if it is the download itself.
    pub(super) member: Option<usize>,
    /// Empty if it is not a font.
    pub(super) faces: Vec<Face>,
}

/// What an install would store, from each download.
pub(crate) struct Install(pub(super) Vec<(Download, Vec<Stored>)>);

/// Looks into the downloads of one manifest.
pub(super) struct Inspector<'i> {
    pub(super) loaded: &'i Loaded,
    pub(super) report: &'i mut Report,
    /// Whether all that an install would store is known.
    pub(super) is_complete: bool,
}

impl Inspector<'_> {
    pub(super) fn add(
        &mut self,
        rule: &'static Rule,
        span: Span,
        message: String,
    ) -> &mut manifest_core::Diagnostic {
        self.report.add(rule, self.loaded.file.at(span), message)
    }

    pub(super) fn inspect(&mut self, outcomes: &[Option<Outcome>]) -> Option<Install> {
        let mut install = Install(Vec::new());
        for (source, outcome) in self.loaded.manifest.sources.iter().zip(outcomes) {
            match outcome.as_ref().and_then(|outcome| self.source(source, outcome)) {
                Some(part) => install.0.push(part),
                None => self.is_complete = false,
            }
        }
        self.check_together(&install);
        self.is_complete.then_some(install)
    }

    pub(super) fn source(
        &mut self,
        source: &Source,
        outcome: &Outcome,
    ) -> Option<(Download, Vec<Stored>)> {
        let (url, hash) = (source.url.as_ref()?, source.hash?);
        let download = self.verified(outcome, url, hash.span)?;
        if !source.is_whole {
            return None;
        }
        let stored = match source.contents.as_ref()? {
            Contents::FontFile { .. } => self.single(download, source.font_file_name()?, url)?,
            Contents::Archive { .. }
                if self.loaded.manifest.dialect == Dialect::Spec && font::is_likely(download) =>
            {
                if !crate::pattern::has_font_extension(last_segment(url)) {
                    self.add(
                        &TYPE_MISMATCH,
                        url.span,
                        "the download is a font, but the source is an archive".to_owned(),
                    )
                    .hint("write `type = \"font-file\"` under `[sources.contents]`");
                }
                let name =
                    Some(last_segment(url)).filter(|name| !name.is_empty()).unwrap_or("font.ttf");
                self.single(download, url.span.with(name), url)?
            }
            Contents::Archive { fonts, ignore } => {
                self.archive(download, source, fonts.as_deref(), ignore)?
            }
        };
        Some((download.clone(), stored))
    }

    pub(super) fn verified<'o>(
        &mut self,
        outcome: &'o Outcome,
        url: &Spanned<Url>,
        hash: Span,
    ) -> Option<&'o Download> {
        match outcome {
            Outcome::Verified(download) => return Some(download),
            Outcome::Absent(why) => {
                self.report.skip(NOT_VERIFIED, 1);
                self.add(&NOT_CHECKED, url.span, format!("this source was not verified: {why}"))
                    .hint(&why.hint);
            }
            Outcome::Failed(why) => self.report_failure(why, url),
            Outcome::Mismatch { actual, content, .. } => {
                let hint = match content {
                    Content::Html | Content::LfsPointer | Content::Empty => {
                        format!("the download is {content}; correct the URL")
                    }
                    _ => "if that is the right file, write its hash here".to_owned(),
                };
                self.add(&HASH_MISMATCH, hash, format!("the download's hash is `sha256:{actual}`"))
                    .hint(hint);
            }
        }
        None
    }

    pub(super) fn report_failure(&mut self, why: &Failure, url: &Spanned<Url>) {
        why.report(&DOWNLOAD_FAILED, url.as_str(), self.loaded.file.at(url.span), self.report);
    }

    pub(super) fn single(
        &mut self,
        download: &Download,
        name: Spanned<&str>,
        url: &Spanned<Url>,
    ) -> Option<Vec<Stored>> {
        let origin =
            Some(last_segment(url)).filter(|origin| !origin.is_empty()).unwrap_or(&name).to_owned();
        self.check_size(&origin, download.size(), url.span)?;
        let faces = download.reader().and_then(|mut file| font::read(&mut file));
        let faces = faces.map_err(|why| self.report_failure(&Failure::unreadable(&why), url));
        let faces = self.faces(faces.ok()?, &origin, url.span);
        Some(vec![Stored { name: name.map(str::to_owned), origin, member: None, faces }])
    }

    pub(super) fn check_size(&mut self, origin: &str, bytes: u64, span: Span) -> Option<()> {
        if bytes <= font::SIZE_LIMIT {
            return Some(());
        }
        let message =
            format!("{} is larger than foton's limit of {}", quote(origin), size(font::SIZE_LIMIT));
        self.add(&TOO_LARGE, span, message)
            .hint("leave it out, or use a smaller build of the font");
        None
    }

    /// The faces of a font, or none after reporting why the file is not one.
    pub(super) fn faces(
        &mut self,
        read: Result<Vec<Face>, NotAFont>,
        origin: &str,
        span: Span,
    ) -> Vec<Face> {
        if let Some(flaw) = read.iter().flatten().find_map(|face| face.flaw.as_ref()) {
            self.add(&INCOMPLETE_FONT, span, format!("{} is incomplete: {flaw}", quote(origin)))
                .hint("use a whole build of the font, or leave it out");
        }
        read.unwrap_or_else(|why| {
            let is_spec = self.loaded.manifest.dialect == Dialect::Spec;
            self.is_complete &= is_spec;
            self.add(&NOT_A_FONT, span, format!("{} is not a font: {why}", quote(origin)))
                .severity(if is_spec { Severity::Warning } else { Severity::Error })
                .hint(why.hint());
            Vec::new()
        })
    }
}

impl Install {
    pub(super) fn files(&self) -> impl Iterator<Item = &Stored> {
        self.0.iter().flat_map(|(_, files)| files)
    }

    pub(crate) fn write(&self, mut staging: Staging) -> io::Result<Staged> {
        for (download, files) in &self.0 {
            let fonts = files.iter().filter(|file| !file.faces.is_empty());
            let names: HashMap<_, _> =
                fonts.map(|file| (file.member, file.name.as_str())).collect();
            if let Some(name) = names.get(&None) {
                staging.add_file(name, &mut download.reader()?, false)?;
            } else if !names.is_empty() {
                let copied = Archive::new(download, Family::Zip, INFLATED_LIMIT).read(
                    |member| names.contains_key(&Some(member.index)),
                    |member, content| staging.add_file(names[&Some(member.index)], content, false),
                );
                copied.map_err(io::Error::other)?;
            }
        }
        staging.finish()
    }
}
