//! The options and commands of foton.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use clap::{Args, Subcommand};
use manifest_core::files::{name_of, parent_of, write};
use manifest_core::words::{count, list, quote};
use manifest_core::{Format, Levels, NewFile, Reading, Report};
use manifest_download::Downloads;
use manifest_foton::{Dialect, Foton, Migration};
use url::Url;

use super::downloads;
use crate::context::{self, Context, Status};
use crate::output::{Output, diff};
use crate::selection::{Criteria, Selection};

const PACKAGES: &str = "packages";

const EXAMPLES: &str = "\
Examples:
  manifest foton migrate --diff manifest.toml
  manifest foton migrate my-registry    Also moves <name>/<version>/ under packages/";

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Rewrite manifests from the specification's dialect into the one that foton reads
    #[command(after_help = EXAMPLES)]
    Migrate(Migrate),
}

#[derive(Args)]
pub(crate) struct Migrate {
    /// Manifests, or folders to search
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Show the changes, and make none
    #[arg(long)]
    diff: bool,
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let Self::Migrate(migrate) = self;
        migrate.run(context)
    }
}

pub(crate) fn configured(root: Option<PathBuf>, downloads: Option<Downloads>) -> Foton {
    let mut foton = Foton::default();
    (foton.registry_root, foton.downloads) = (root, downloads);
    foton
}

pub(crate) fn scaffold(
    name: &str,
    version: Option<&str>,
    url: &Url,
    options: &downloads::Options,
    context: &Context,
) -> Result<Vec<NewFile>> {
    manifest_foton::scaffold_from(name, version, url, &options.require(context)?).map_err(|why| {
        let hint = match &why {
            manifest_foton::ScaffoldError::Download(failure) => failure.hint.as_str(),
            manifest_foton::ScaffoldError::SamePath(..) => {
                "give the address of each font, or of an archive with only one of the two"
            }
            _ => "give the address of a font, or of a ZIP archive of fonts",
        };
        downloads::unusable(url, &why, hint)
    })
}

impl Migrate {
    fn run(self, context: &Context) -> Result<Status> {
        let mut foton = Foton::default();
        // A name of the specification's dialect may not be valid as a folder under `packages`.
        foton.enter_invalid_folders = true;
        let formats: [&dyn Format; 1] = [&foton];
        let selection = Criteria::new(&formats, Reading::Named).select(&self.paths, context);
        let (mut status, mut refusals) = (selection.status, Report::default());
        // For each `<name>` folder that may have to move: its new name, unless a version was refused.
        let mut moves: BTreeMap<PathBuf, Option<String>> = BTreeMap::new();
        let mut changed = 0;

        for path in selection
            .check(&selection.disk, &Levels::default())
            .packages()
            .iter()
            .map(|package| &package.path)
        {
            let file = refusals.read_text(&selection.disk, path);
            let migration = file.and_then(|file| {
                manifest_foton::migrate(&file).map_err(|report| refusals.merge(report)).ok()
            });
            if let Some(migration) =
                migration.as_ref().filter(|migration| migration.before.dialect == Dialect::Spec)
            {
                self.rewrite(path, migration, &selection, context)?;
                changed += 1;
            }
            if let Some(folder) = self.package_folder(path, context) {
                let name = migration
                    .filter(|migration| stands_in_its_folders(path, migration))
                    .map(|migration| migration.name);
                let planned = moves.entry(folder.to_owned()).or_insert_with(|| name.clone());
                *planned = planned.take().and(name);
            }
        }
        for (folder, name) in
            moves.iter().filter_map(|(folder, name)| Some((folder, name.as_ref()?)))
        {
            if let Err(why) = self.move_into_registry(folder, name, &selection, context) {
                status = context::fail(format_args!(
                    "cannot move {}: {why:#}",
                    quote(selection.spelling.spell(folder))
                ));
            }
        }

        refusals.retain(|found| found.is_error());
        Output::new(&refusals, &selection.spelling).print_to_standard_error(context);
        let verb = if self.diff { "Would migrate" } else { "Migrated" };
        let rest =
            if refusals.has_errors() { "; those with errors were left as they are" } else { "" };
        context.tell(format_args!("{verb} {}{rest}.", count(changed, "manifest")));
        Ok(status.max(context.status(&refusals)))
    }

    fn rewrite(
        &self,
        path: &Path,
        migration: &Migration,
        selection: &Selection<'_>,
        context: &Context,
    ) -> Result<()> {
        let shown = selection.spelling.spell(path);
        if self.diff {
            let old = fs::read(path).with_context(|| format!("cannot read {}", quote(&shown)))?;
            context.print(|out| {
                diff::write(&shown, Some(&old), migration.text.as_bytes(), &std::io::stdout(), out)
            })?;
        } else {
            let written = write::replace(&selection.real_path(path), migration.text.as_bytes());
            written.with_context(|| format!("cannot write {}", quote(&shown)))?;
        }
        if let Some(old) = migration.before.name.as_ref().filter(|old| old.value != migration.name)
        {
            context.warn(format_args!(
                "{shown}: the package {} is renamed to {}",
                quote(&**old),
                quote(&migration.name)
            ));
        }
        for (key, values) in &migration.dropped {
            let values = if values.is_empty() { "empty".to_owned() } else { list(values, "and") };
            context
                .tell(format_args!("{shown}: dropped `{key}` ({values}), which has no equivalent"));
        }
        Ok(())
    }

    /// The `<name>` folder, if `manifest` is at `<name>/<version>/` directly below a named folder,
    /// or in a `packages` folder at or below one.
    fn package_folder<'p>(&self, manifest: &'p Path, context: &Context) -> Option<&'p Path> {
        let folder = manifest.ancestors().nth(2)?;
        let holder = folder.parent()?;
        let covers = |named: PathBuf| match name_of(holder) {
            PACKAGES => holder.starts_with(named),
            _ => holder == named && name_of(folder) != PACKAGES,
        };
        self.paths.iter().map(|named| context.absolute(named)).any(covers).then_some(folder)
    }

    fn move_into_registry(
        &self,
        folder: &Path,
        name: &str,
        selection: &Selection<'_>,
        context: &Context,
    ) -> Result<()> {
        let holder = parent_of(folder);
        let is_flat = name_of(holder) != PACKAGES;
        let packages = if is_flat { holder.join(PACKAGES) } else { holder.to_owned() };
        let destination = packages.join(name);
        if destination == folder {
            return Ok(());
        }
        let [from, to] = [folder, &destination].map(|path| quote(selection.spelling.spell(path)));
        // Where letter case is ignored, the new name may already lead to the folder itself.
        let is_itself = !destination.is_symlink()
            && fs::canonicalize(&destination).ok() == Some(fs::canonicalize(folder)?);
        ensure!(is_itself || destination.symlink_metadata().is_err(), "{to} exists already");
        ensure!(!packages.is_symlink(), "`packages` is a symbolic link");
        if !self.diff {
            fs::create_dir_all(&packages)?;
            let marker = holder.join(".foton-registry-root");
            if is_flat && marker.symlink_metadata().is_err() {
                write::create(&marker, b"")?;
            }
            fs::rename(folder, &destination)?;
        }
        context.tell(format_args!(
            "{} {from} to {to}",
            if self.diff { "Would move" } else { "Moved" }
        ));
        Ok(())
    }
}

fn stands_in_its_folders(path: &Path, migration: &Migration) -> bool {
    let (before, version_folder) = (&migration.before, parent_of(path));
    name_of(path) == "manifest.toml"
        && before
            .version
            .as_ref()
            .is_some_and(|version| version.as_str() == name_of(version_folder))
        && before.name.as_ref().is_some_and(|name| name.value == name_of(parent_of(version_folder)))
}
