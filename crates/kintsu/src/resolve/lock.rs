//! Writes a lockfile that both the compiler and Kintsu's documents accept.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::Hasher;
use std::path::Path;

use manifest_core::files::{TEXT_LIMIT, normalize, with_slashes};
use manifest_core::{Files, Report, Source};
use siphasher::sip::SipHasher13;
use toml_edit::{Array, DocumentMut, Item, Table, value};

use super::Place;
use super::extras::Extras;
use super::selection::PickedVersions;
use super::universe::{MemberHome, UniverseMember};
use crate::file_names::{LIB_FILE, SCHEMA_FOLDER};
use crate::schema::{self, Outline};
use crate::{Origin, names};

/// Both sources of a dependency that has `path` and `version`.
pub(super) struct TwoSources {
    url: String,
    path: String,
}

struct Writer<'w> {
    selection: &'w PickedVersions<'w>,
    two_sources: HashMap<&'w str, TwoSources>,
    provided: HashMap<&'w str, BTreeSet<String>>,
    extras: HashMap<&'w str, Extras>,
}

/// `old` is the file that it replaces, whose line ends are kept.
pub(super) fn text<'w>(selection: &'w PickedVersions<'w>, old: Option<Source>) -> String {
    let provided = selection
        .packages()
        .map(|member| (member.name(), namespaces(member, selection.files)))
        .collect();
    let writer = Writer {
        selection,
        two_sources: two_sources(selection),
        provided,
        extras: Extras::of(selection),
    };
    let keyed = selection
        .packages()
        .map(|member| (format!("{}@{}", member.name(), member.version), member));
    let packages = BTreeMap::from_iter(keyed)
        .into_iter()
        .map(|(key, member)| (key, writer.entry(member, names::namespace(member.name()))));
    let mut packages = Table::from_iter(packages);
    packages.set_implicit(!packages.is_empty());

    let mut document = DocumentMut::new();
    document.insert("version", value("v1"));
    document.insert("root", writer.entry(selection.root(), selection.root().name().to_owned()));
    document.insert("packages", Item::Table(packages));
    let text = document.to_string();
    match old {
        Some(old) if old.text().replace("\r\n", "\n") == text => old.text().to_owned(),
        Some(old) => text.replace('\n', old.line_end()),
        None => text,
    }
}

impl<'w> Writer<'w> {
    /// `own` is the package's name in a `chain`.
    fn entry(&self, member: &'w UniverseMember, own: String) -> Item {
        let mut dependencies = Table::from_iter(self.selection.edges(member).map(|(_, chosen)| {
            let namespace = names::namespace(chosen.name());
            let facts = [
                ("version", value(chosen.version.to_string())),
                (
                    "provides",
                    value(Array::from_iter(self.provided.get(chosen.name()).into_iter().flatten())),
                ),
                ("chain", value(Array::from_iter([&own, &namespace]))),
            ];
            (namespace, Item::Table(Table::from_iter(facts)))
        }));
        dependencies.sort_values();
        dependencies.set_implicit(true);
        let opened = self.selection.routes.opened(member);
        Item::Table(Table::from_iter([
            ("name", value(member.name())),
            ("version", value(member.version.to_string())),
            ("checksum", value(checksum(member, opened, self.selection.files))),
            ("source", Item::Table(self.source(member))),
            ("dependencies", Item::Table(dependencies)),
        ]))
    }

    fn source(&self, member: &UniverseMember) -> Table {
        let mut keys = match (self.two_sources.get(member.name()), self.selection.place(member)) {
            (Some(TwoSources { url, path }), _) => {
                vec![("type", "registry".into()), ("url", url.clone()), ("path", path.clone())]
            }
            (_, Place::Path { path }) => vec![("type", "path".into()), ("path", path)],
            (_, Place::Registry { url }) => vec![("type", "registry".into()), ("url", url)],
            (_, Place::Git { url, rev, reference, path }) => {
                let keys = [("type", "git".into()), ("url", url), ("rev", rev), ("ref", reference)];
                keys.into_iter().chain(path.map(|path| ("path", path))).collect()
            }
        };
        if let MemberHome::Registry { source_checksum: Some(checksum), .. } = &member.home {
            keys.push(("source_checksum", checksum.clone()));
        }
        let keys = keys.into_iter().map(|(key, text): (_, String)| (key, value(text)));
        let extras = self.extras.get(member.name()).into_iter().flat_map(Extras::keys);
        keys.chain(extras).collect()
    }
}

/// By the name of the dependency.
pub(super) fn two_sources<'s>(selection: &PickedVersions<'s>) -> HashMap<&'s str, TwoSources> {
    let mut found = HashMap::new();
    for owner in selection.all().filter(|owner| owner.is_local()) {
        for (need, chosen) in selection.edges(owner) {
            let Some(Origin::PathOrRegistry(path)) = &need.dependency.origin else { continue };
            let named = need.dependency.registry.as_ref().map(|name| name.as_str());
            let sources = match &chosen.home {
                MemberHome::Local(_) => TwoSources {
                    url: selection.universe.registries.recorded(named),
                    path: selection.path_of(chosen),
                },
                MemberHome::Registry { registry, .. } => {
                    let path = normalize(&Path::new(&selection.path_of(owner)).join(&**path));
                    TwoSources { url: registry.base.clone(), path: with_slashes(&path) }
                }
                MemberHome::Git(_) => continue,
            };
            found.entry(chosen.name()).or_insert(sources);
        }
    }
    found
}

/// The compiler's checksum. The documented one needs a compiled schema.
fn checksum(member: &UniverseMember, opened: &Path, local: &dyn Files) -> String {
    const END: &[u8] = &[0xFF];
    let (files, folder) = (&*member.files(local), &member.package.folder);
    let mut hasher = SipHasher13::new();
    for name in schema::list(files, folder, &mut Report::default()) {
        let content =
            files.read(&folder.join(SCHEMA_FOLDER).join(&name), TEXT_LIMIT).unwrap_or_default();
        let path = opened.join(SCHEMA_FOLDER).join(&name).to_string_lossy().replace('\\', "/");
        [path.as_bytes(), END, &content, END].into_iter().for_each(|bytes| hasher.write(bytes));
    }
    format!("{:x}", hasher.finish())
}

/// The namespaces directly below the package's root namespace.
fn namespaces(member: &UniverseMember, local: &dyn Files) -> BTreeSet<String> {
    let path = member.package.folder.join(SCHEMA_FOLDER).join(LIB_FILE);
    let Some(lib) = member.files(local).peek(&path).map(Outline::of) else {
        return BTreeSet::new();
    };
    lib.children.iter().copied().chain(lib.top_uses()).map(|it| lib.text(it).to_owned()).collect()
}
