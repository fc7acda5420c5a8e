//! The options and commands of foton.

use std::path::PathBuf;
use std::{fs, io};

use anyhow::{Context as _, Result, ensure};
use clap::{Args, Subcommand};
use manifest_check::output::diff;
use manifest_check::{Checker, Move, Options, Rewrite, Status};
use manifest_core::files::{parent_of, write};
use manifest_core::words::{count, list, quote};

use crate::context::{self, Context};
use crate::session::Session;

const EXAMPLES: &str = "\
Examples:
  manifest foton migrate --diff manifest.toml
  manifest foton migrate my-registry    Also moves <name>/<version>/ under packages/";

#[derive(Subcommand)]
pub(crate) enum FotonCommand {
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

impl FotonCommand {
    pub(crate) fn run(self, context: &Context) -> Result<Status> {
        let Self::Migrate(migrate) = self;
        migrate.run(context)
    }
}

impl Migrate {
    fn run(self, context: &Context) -> Result<Status> {
        let (session, mut options) = (Session::new(&self.paths, context), Options::default());
        options.only = Some("foton".to_owned());
        let checker = session.plain_checker(options);
        let plan = checker.migrate(&context.all_absolute(&self.paths));
        session.account_for(&plan.selection, &checker.formats());
        let mut status =
            if plan.selection.has_failures() { Status::CouldNotRun } else { Status::Passed };
        plan.rewrites.iter().try_for_each(|rewrite| self.rewrite(rewrite, &checker, &session))?;
        for step in &plan.moves {
            if let Err(why) = self.move_folder(step, &session) {
                status = context::fail(format_args!(
                    "cannot move {}: {why:#}",
                    session.shown(&step.from)
                ));
            }
        }
        session.print_to_standard_error(&plan.errors);
        let verb = if self.diff { "Would migrate" } else { "Migrated" };
        let rest =
            if plan.errors.has_errors() { "; those with errors were left as they are" } else { "" };
        context.tell(format_args!("{verb} {}{rest}.", count(plan.rewrites.len(), "manifest")));
        Ok(status.max(context.status(&plan.errors)))
    }

    fn rewrite(
        &self,
        rewrite: &Rewrite,
        checker: &Checker<'_>,
        session: &Session<'_>,
    ) -> Result<()> {
        let (Rewrite { path, migration, .. }, context) = (rewrite, session.context);
        let (shown, new) = (session.spelling.spell(path), migration.text.as_bytes());
        if self.diff {
            let old = fs::read(path).with_context(|| format!("cannot read {}", quote(&shown)))?;
            context.print(|out| {
                diff::write(&shown, Some(&old), new, context::is_read(&io::stdout()), out)
            })?;
        } else {
            let written = write::replace(&checker.real_path(path), new);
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

    fn move_folder(
        &self,
        Move { from, to, marker, .. }: &Move,
        session: &Session<'_>,
    ) -> Result<()> {
        let (packages, shown) = (parent_of(to), session.shown(to));
        // Where letter case is ignored, the new name may already lead to the folder itself.
        let is_itself =
            !to.is_symlink() && fs::canonicalize(to).ok() == Some(fs::canonicalize(from)?);
        ensure!(is_itself || to.symlink_metadata().is_err(), "{shown} exists already");
        ensure!(!packages.is_symlink(), "`packages` is a symbolic link");
        if !self.diff {
            fs::create_dir_all(packages)?;
            if let Some(marker) = marker.as_ref().filter(|it| it.symlink_metadata().is_err()) {
                write::create(marker, b"")?;
            }
            write::rename(from, to)?;
        }
        let verb = if self.diff { "Would move" } else { "Moved" };
        session.context.tell(format_args!("{verb} {} to {shown}", session.shown(from)));
        Ok(())
    }
}
