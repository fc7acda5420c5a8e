//! The manifest of a new package.

use std::collections::BTreeMap;

use manifest_core::fix::string_literal;
use manifest_core::values::Digest;
use manifest_core::values::name::Kebab;
use manifest_core::{NewFile, Refusal};
use manifest_download::archive::{self, Family, Member};
use manifest_download::{Content, Download, Downloads, Failure};
use url::Url;

use crate::deep::DOWNLOAD_LIMIT;
use crate::deep::tree::PathKind;
use crate::deep::unpacker::Opened;
use crate::program::{Build, Nature};
use crate::target::{self, System};
use crate::{Dialect, Kind, Version, kind, path, read};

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

struct Draft {
    name: String,
    version: String,
    /// What the author still has to do.
    remark: &'static str,
    target: String,
    url: String,
    digest: Digest,
    /// Further keys of the artifact, with their values as TOML.
    keys: Vec<(&'static str, String)>,
    /// The path of each command.
    binaries: BTreeMap<String, String>,
}

/// A manifest that passes offline, with a download that the author must fill in.
pub(crate) fn placeholder(name: &str) -> Vec<NewFile> {
    let name = package_name(name);
    let draft = Draft {
        version: "0.1.0".to_owned(),
        remark: "Replace the address, the digest and the path with those of the real download.",
        target: System::Linux.triple("x86_64"),
        url: format!("https://example.com/{name}-0.1.0-linux.tar.gz"),
        digest: Digest([0; 32]),
        keys: vec![("strip_components", "1".to_owned())],
        binaries: BTreeMap::from([(name.clone(), name.clone())]),
        name,
    };
    draft.files()
}

/// A manifest for the download at `url`, with its real digest, kind and commands. The version and
/// the target are guessed from the URL, and the target also from the program's header.
pub fn scaffold_from(
    name: &str,
    url: &Url,
    downloads: &Downloads,
) -> Result<Vec<NewFile>, ScaffoldError> {
    let file = downloads.get_unpinned(url, DOWNLOAD_LIMIT)?;
    let (inferred, file_name) =
        (Kind::infer(url.as_str(), Dialect::Index), kind::file_name(url.as_str()));
    let kind = real_kind(file_name, file.content())?;
    let mut draft = Draft {
        name: package_name(name),
        version: version_in(url.path()).unwrap_or_else(|| "0.1.0".to_owned()),
        remark: "The version and the target are guessed; check them.",
        target: String::new(),
        url: url.to_string(),
        digest: file.digest(),
        keys: vec![("size", file.size().to_string())],
        binaries: BTreeMap::new(),
    };
    if inferred != Some(kind) {
        draft.keys.push(("archive", string_literal(kind.name())));
    }
    let build = match (kind, kind.family()) {
        (_, Some(family)) => draft.add_archive(&file, family)?,
        (Kind::Bin, _) => draft.add_single(&file, file_name)?,
        (Kind::AppImage, _) => draft.add_single(&file, "artifact.appimage")?,
        _ => None,
    };
    let has_exe = draft.binaries.values().any(|path| kind::has_suffix(path, "exe"));
    let system = kind.host().or(has_exe.then_some(System::Windows));
    draft.target = target_of(system, file_name, build.as_ref());
    Ok(draft.files())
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

fn package_name(folder: &str) -> String {
    if read::is_token(folder) {
        folder.to_owned()
    } else {
        Kebab::new().length(1, 64).closest(folder)
    }
}

fn real_kind(file_name: &str, content: Content) -> Result<Kind, ScaffoldError> {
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
        (Content::Xz | Content::Bzip2 | Content::Tar, None) => Err(ScaffoldError::NoKind(content)),
        // Bytes that say nothing are a program only if the name says so.
        (Content::Other, None) if Kind::infer(file_name, Dialect::Index) != Some(Kind::Bin) => {
            Err(ScaffoldError::Content(content))
        }
        _ => Ok(Kind::of_content(content).unwrap_or(Kind::Bin)),
    }
}

/// The last run of three numbers in `text`, or else of two.
fn version_in(text: &str) -> Option<String> {
    let runs =
        || text.rsplit(|c: char| !c.is_ascii_digit() && c != '.').map(|run| run.trim_matches('.'));
    let parse = |text: &str| Some(Version::parse(text, Dialect::Split).ok()?.semver().to_string());
    runs().find_map(parse).or_else(|| runs().find_map(|run| parse(&format!("{run}.0"))))
}

impl Draft {
    /// Adds the download itself as the command, and gives what it is built for.
    fn add_single(&mut self, file: &Download, path: &str) -> Result<Option<Build>, Failure> {
        self.binaries.insert(self.name.clone(), path.to_owned());
        let nature = file.reader().and_then(|mut content| Nature::read(&mut content));
        Ok(nature.map_err(|why| Failure::unreadable(&why))?.build)
    }

    /// Adds the archive's commands, and gives what the first compiled one is built for.
    fn add_archive(
        &mut self,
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
        let is_command = |path: &&str| matches!(tree.find(path), Some(PathKind::File(file)) if self.is_program(path, file, build_of(file).is_some()));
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

    /// Many archives mark every file as executable, so the name counts too.
    fn is_program(&self, path: &str, member: &Member, is_compiled: bool) -> bool {
        let name = path::base_name(path);
        let is_likely = is_compiled || name == self.name || path.starts_with("bin/");
        let is_marked = member.mode.map_or(is_likely, |mode| mode & 0o111 != 0);
        let is_document = !name.contains(|c: char| c.is_lowercase()) || name.starts_with('_');
        kind::has_suffix(name, "exe")
            || (is_marked && (name == self.name || !is_document && !name.contains('.')))
    }

    fn files(self) -> Vec<NewFile> {
        let Self { name, version, remark, target, digest, .. } = &self;
        let mut text = format!(
            r#"name = "{name}"
version = "{version}"
# The official registry also wants `license` and `homepage`.

# {remark}
[[artifacts]]
target = "{target}"
url = {}
sha256 = "{digest}"
"#,
            string_literal(&self.url)
        );
        text.extend(self.keys.iter().map(|(key, value)| format!("{key} = {value}\n")));
        for (name, path) in &self.binaries {
            let [name, path] = [name, path].map(|text| string_literal(text));
            text += &format!("\n[[artifacts.binaries]]\nname = {name}\npath = {path}\n");
        }
        if self.binaries.is_empty() {
            text += "\n# No program was found. Add `[[artifacts.binaries]]`, with `name` and `path`, for each.\n";
        }
        vec![NewFile::new(format!("{name}.toml"), text)]
    }
}

impl From<ScaffoldError> for Refusal {
    fn from(why: ScaffoldError) -> Self {
        Self::new(&why).hint(match &why {
            ScaffoldError::Download(failure) => &failure.hint,
            ScaffoldError::NoKind(_) => "use a `zip`, `tar.gz` or `tar.zst` archive; `tar.xz` needs a template and a release",
            _ => "use the address of a program, an installer, or a `zip`, `tar.gz` or `tar.zst` archive",
        })
    }
}
