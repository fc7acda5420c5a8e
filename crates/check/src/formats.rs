//! The one list of formats.

use std::path::PathBuf;

use manifest_core::{Format, Rule};
use manifest_crosspack::Crosspack;
use manifest_download::Downloads;
use manifest_espanso::Espanso;
use manifest_foton::Foton;
use manifest_kintsu::Kintsu;
use manifest_typy::{Typy, TypyVersion};

/// The options that reach the formats.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The name of the one format to look for, in place of all.
    pub only: Option<String>,
    /// foton and Crosspack: the root of the registry, even if nothing marks it.
    pub registry_root: Option<PathBuf>,
    /// foton and Crosspack: where to get downloads. Without this they are only counted.
    pub downloads: Option<Downloads>,
    /// Crosspack: whether a manifest in a registry may have no signature.
    pub allow_unsigned: bool,
    /// Crosspack: the one target triple whose downloads are verified or staged.
    pub triple: Option<String>,
    /// Crosspack: the oldest client that a registry serves, in place of what the settings file says.
    pub oldest_client: Option<manifest_crosspack::Version>,
    /// Kintsu: whether to apply a registry's rules too.
    pub publish: bool,
    /// typy: the version of typy that each package must admit.
    pub typy_version: Option<TypyVersion>,
    /// Whether the targets are all that one change reaches.
    pub(crate) is_narrowed_to_change: bool,
    /// foton: whether to find the manifests in a registry's folder whose name is not valid.
    pub(crate) enters_invalid_folders: bool,
}

/// The formats that `options` chooses, in the order in which they may claim a file.
pub fn formats(options: &Options) -> Vec<Box<dyn Format>> {
    let mut all = vec![
        with(|it: &mut Typy| it.typy_version = options.typy_version.clone()),
        with(|it: &mut Kintsu| it.publish = options.publish),
        with(|_: &mut Espanso| {}),
        with(|it: &mut Crosspack| {
            it.registry_root = options.registry_root.clone();
            it.downloads = options.downloads.clone();
            it.allow_unsigned = options.allow_unsigned;
            it.target = options.triple.clone();
            it.oldest_client = options.oldest_client.clone();
            it.is_narrowed_to_change = options.is_narrowed_to_change;
        }),
        with(|it: &mut Foton| {
            it.registry_root = options.registry_root.clone();
            it.downloads = options.downloads.clone();
            it.enter_invalid_folders = options.enters_invalid_folders;
        }),
    ];
    all.retain(|it| options.only.as_ref().is_none_or(|name| name.eq_ignore_ascii_case(it.name())));
    all
}

fn with<F: Format + Default + 'static>(configure: impl FnOnce(&mut F)) -> Box<dyn Format> {
    let mut format = F::default();
    configure(&mut format);
    Box::new(format)
}

/// Every rule of every format, and those of none.
pub fn rules() -> Vec<&'static Rule> {
    let of_formats = formats(&Options::default()).into_iter().flat_map(|format| format.rules());
    of_formats.chain(manifest_core::rules::ALL.iter().copied()).collect()
}
