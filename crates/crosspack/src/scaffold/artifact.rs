//! One artifact of a new package, from its download.

use std::collections::BTreeMap;

use manifest_core::Refusal;
use manifest_core::fix::string_literal;
use manifest_core::release::GivenUrl;
use manifest_core::values::Digest;
use manifest_download::archive::{self, Family, Member};
use manifest_download::{Content, Download, Downloads, Failure};

use crate::deep::DOWNLOAD_LIMIT;
use crate::deep::tree::PathKind;
use crate::deep::unpacker::Opened;
use crate::program::{Build, Nature};
use crate::target::{self, System};
use crate::{Dialect, Kind, kind, path};

/// Why no manifest could be made from a download.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ScaffoldError {
    /// It could not be got.
    #[error("it cannot be downloaded: {0}")]
    Download(#[from] Failure),
    /// It is no program, archive or installer.
    #[error("it is {0}, which Crosspack cannot install")]
    Content(Content),
    /// It is an archive for which a manifest outside the split layout has no kind.
    #[error("it is {0}, for which a single manifest has no kind")]
    NoKind(Content),
    /// It is an archive that cannot be read.
    #[error("it cannot be unpacked: {0}")]
    Archive(#[from] archive::Error),
}

pub(super) struct NewArtifact {
    pub(super) target: String,
    pub(super) url: String,
    pub(super) digest: Digest,
    pub(super) size: Option<u64>,
    /// How it is unpacked: keys, with their values as TOML.
    pub(super) keys: Vec<(&'static str, String)>,
    /// The path of each command.
    pub(super) binaries: BTreeMap<String, String>,
}

/// One that passes offline, for the author to fill in.
pub(super) fn placeholder(name: &str, version: &str) -> NewArtifact {
    NewArtifact {
        target: System::Linux.triple("x86_64"),
        url: format!("https://example.com/{name}-{version}-linux.tar.gz"),
        digest: Digest([0; 32]),
        size: None,
        keys: vec![("strip_components", "1".to_owned())],
        binaries: BTreeMap::from([(name.to_owned(), name.to_owned())]),
    }
}

/// The artifact of the package `name` for the download at `given`. Without a label, the target is
/// guessed from the URL and from the program's header.
pub(super) fn from_download(
    name: &str,
    given: &GivenUrl,
    dialect: Dialect,
    downloads: &Downloads,
) -> Result<NewArtifact, ScaffoldError> {
    let url = &given.url;
    let file = downloads.get_unpinned(url, DOWNLOAD_LIMIT)?;
    let file_name = kind::file_name(url.as_str());
    let kind = real_kind(file_name, file.content(), dialect)?;
    let mut new = NewArtifact {
        target: given.label.clone().unwrap_or_default(),
        url: url.to_string(),
        digest: file.digest(),
        size: Some(file.size()),
        keys: Vec::new(),
        binaries: BTreeMap::new(),
    };
    if Kind::infer(url.as_str(), dialect) != Some(kind) {
        new.keys.push(("archive", string_literal(kind.name())));
    }
    let build = match (kind, kind.family()) {
        (_, Some(family)) => new.add_archive(name, &file, family)?,
        (Kind::Bin, _) => new.add_single(name, &file, file_name)?,
        (Kind::AppImage, _) => new.add_single(name, &file, "artifact.appimage")?,
        _ => None,
    };
    if given.label.is_none() {
        let has_exe = new.binaries.values().any(|path| kind::has_suffix(path, "exe"));
        let system = kind.host().or(has_exe.then_some(System::Windows));
        new.target = target_of(system, file_name, build.as_ref());
    }
    Ok(new)
}

/// What the file's name does not tell comes from the program's header.
fn target_of(system: Option<System>, file_name: &str, build: Option<&Build>) -> String {
    let system = system.or_else(|| System::mentioned_in(file_name));
    let system = system.or(build.map(|build| build.system)).unwrap_or(System::Linux);
    // A client on Windows asks only for 64-bit targets, and runs 32-bit programs too.
    let built = build.and_then(|build| build.processors.first()?.triples.first().copied());
    let built = built.filter(|processor| system != System::Windows || *processor == "aarch64");
    system.triple(target::processor_in(file_name).or(built).unwrap_or("x86_64"))
}

fn real_kind(file_name: &str, content: Content, dialect: Dialect) -> Result<Kind, ScaffoldError> {
    let named = Kind::of_suffix(file_name).filter(|kind| kind.host().is_some());
    let is_installer =
        ["setup", "install"].iter().any(|word| file_name.to_lowercase().contains(word));
    match (content, named) {
        (
            Content::Html
            | Content::LfsPointer
            | Content::Empty
            | Content::SevenZip
            | Content::Deb
            | Content::Rpm,
            _,
        ) => Err(ScaffoldError::Content(content)),
        (_, Some(Kind::Exe)) if !is_installer => Ok(Kind::Bin),
        (_, Some(kind)) => Ok(kind),
        (Content::Xz, None) if dialect == Dialect::Split => Ok(Kind::TarXz),
        (Content::Xz | Content::Bzip2 | Content::Tar, None) => Err(ScaffoldError::NoKind(content)),
        // Bytes that say nothing are a program only if the name says so.
        (Content::Other, None) if Kind::infer(file_name, Dialect::Index) != Some(Kind::Bin) => {
            Err(ScaffoldError::Content(content))
        }
        _ => Ok(Kind::of_content(content).unwrap_or(Kind::Bin)),
    }
}

impl NewArtifact {
    /// Adds the download itself as the command, and gives what it is built for.
    fn add_single(
        &mut self,
        name: &str,
        file: &Download,
        path: &str,
    ) -> Result<Option<Build>, Failure> {
        self.binaries.insert(name.to_owned(), path.to_owned());
        let nature = file.reader().and_then(|mut content| Nature::read(&mut content));
        Ok(nature.map_err(|why| Failure::unreadable(&why))?.build)
    }

    /// Adds the archive's commands, and gives what the first compiled one is built for.
    fn add_archive(
        &mut self,
        package: &str,
        file: &Download,
        family: Family,
    ) -> Result<Option<Build>, archive::Error> {
        let opened = Opened::new(file, family, &self.target)?;
        let unpacked = opened.unpacked();
        let build_of = |member: &Member| opened.natures.get(&member.index)?.build.clone();
        let top = unpacked.files().next().and_then(|path| Some(path.split_once('/')?.0));
        let is_wrapper = |top: &str| {
            !top.ends_with(".app") && unpacked.files().all(|path| path::is_within(path, top))
        };
        let strip = usize::from(top.is_some_and(is_wrapper));
        self.keys.extend((strip > 0).then(|| ("strip_components", strip.to_string())));

        let tree = unpacked.strip(strip);
        let is_command = |path: &&str| matches!(tree.find(path), Some(PathKind::File(file)) if is_program(package, path, file, build_of(file).is_some()));
        let programs: Vec<_> = tree.entries.keys().copied().filter(is_command).collect();
        // Programs that lie deeper are usually helpers.
        let rank =
            |path: &str| if path.starts_with("bin/") { 0 } else { path.matches('/').count() };
        let best = programs.iter().map(|path| rank(path)).min();
        for path in programs.into_iter().filter(|path| Some(rank(path)) == best) {
            let name = path::base_name(path);
            self.binaries
                .entry(name.strip_suffix(".exe").unwrap_or(name).to_owned())
                .or_insert(path.to_owned());
        }
        Ok(self.binaries.values().find_map(|path| match tree.find(path)? {
            PathKind::File(member) => build_of(member),
            PathKind::Folder => None,
        }))
    }
}

/// Many archives mark every file as executable, so the name counts too.
fn is_program(package: &str, path: &str, member: &Member, is_compiled: bool) -> bool {
    let name = path::base_name(path);
    let is_likely = is_compiled || name == package || path.starts_with("bin/");
    let is_marked = member.mode.map_or(is_likely, |mode| mode & 0o111 != 0);
    let is_document = !name.contains(|c: char| c.is_lowercase()) || name.starts_with('_');
    kind::has_suffix(name, "exe")
        || (is_marked && (name == package || !is_document && !name.contains('.')))
}

impl From<ScaffoldError> for Refusal {
    fn from(why: ScaffoldError) -> Self {
        Self::new(&why).hint(match &why {
            ScaffoldError::Download(failure) => &failure.hint,
            ScaffoldError::NoKind(_) => "use a `zip`, `tar.gz` or `tar.zst` archive; `tar.xz` needs a registry in the split layout",
            _ => "use the address of a program, an installer, or a `zip`, `tar.gz` or `tar.zst` archive",
        })
    }
}
