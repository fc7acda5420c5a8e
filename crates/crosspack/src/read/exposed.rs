//! The commands and completions that an artifact exposes, and their paths.

use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::values::Invalid;
use manifest_core::words::{list, quote};
use manifest_core::{Report, Severity, declare_rules};

use super::unknown;
use super::values::{Read, checked, judged};
use crate::located::{Text, report_repeats};
use crate::{Binary, Completion, Dialect, Shell, path};

declare_rules! {
    UNSAFE_PATH = Rule::error("crosspack/unsafe-path", "A path is blank, absolute, or climbs with `..`.")
        .why("It could lead out of the installed files, so the client refuses it.")
        .example(
            "demo.toml",
            "[[artifacts]]\nbinaries = [{ name = \"demo\", path = \"/usr/bin/demo\" }]",
            "[[artifacts]]\nbinaries = [{ name = \"demo\", path = \"bin/demo\" }]",
        );
    UNTIDY_PATH = Rule::error("crosspack/untidy-path", "A path is not in its simplest form.")
        .why("The split layout allows no backslash, control character, or empty or `.` part in the \
              path of a binary or completion. Elsewhere only a backslash matters, as a warning. \
              Client 0.10.2 still installs `./tool`, but the official registry refuses it.")
        .example(
            "demo.toml",
            "[[artifacts]]\nbinaries = [{ name = \"demo\", path = 'bin\\demo' }]",
            "[[artifacts]]\nbinaries = [{ name = \"demo\", path = \"bin/demo\" }]",
        );
    INVALID_COMMAND = Rule::error("crosspack/invalid-command", "A binary's name is blank, too long, or a path.")
        .why("The name becomes one file in the user's `bin` folder.")
        .example(
            "demo.toml",
            "[[artifacts]]\nbinaries = [{ name = \"bin/demo\", path = \"bin/demo\" }]",
            "[[artifacts]]\nbinaries = [{ name = \"demo\", path = \"bin/demo\" }]",
        );
    UNKNOWN_SHELL = Rule::error("crosspack/unknown-shell", "A completion is for an unknown shell.")
        .why("The client knows `bash`, `zsh`, `fish` and `powershell`, and cannot load the package.")
        .example(
            "demo.toml",
            "[[artifacts]]\ncompletions = [{ shell = \"Zsh\", path = \"_demo\" }]",
            "[[artifacts]]\ncompletions = [{ shell = \"zsh\", path = \"_demo\" }]",
        );
    REPEATED_ITEM = Rule::error("crosspack/repeated-item", "An artifact exposes one thing twice.")
        .why("The client refuses an artifact that repeats a command, a completion, or an app's \
              identifier, scheme, MIME type or extension. The last four ignore letter case. Two \
              identifiers that differ only in spaces or unusual characters get one launcher file.")
        .example(
            "demo.toml",
            "[[artifacts]]\nbinaries = [{ name = \"a\", path = \"a\" }, { name = \"a\", path = \"b\" }]",
            "[[artifacts]]\nbinaries = [{ name = \"a\", path = \"a\" }, { name = \"b\", path = \"b\" }]",
        );
}

pub(super) fn binary(dialect: Dialect) -> impl Read<Binary> {
    move |table: Field<'_>, reader: &mut Reader<'_>| {
        let mut fields = Fields::new(table, reader)?;
        let name = checked(&INVALID_COMMAND, "a command's name", check_command);
        let binary = Binary {
            name: fields.required("name", name),
            path: fields.required("path", exposed_path(dialect)),
        };
        unknown::warn(&fields.finish(), table, reader);
        Some(binary)
    }
}

fn check_command(name: &str) -> Result<(), Invalid> {
    const ADVICE: &str = "write what the user types to run it";
    match name.rsplit_once(['/', '\\']) {
        _ if name.trim().is_empty() => Err(Invalid::new("it is blank", ADVICE)),
        _ if matches!(name, "." | "..") => Err(Invalid::new("it names a folder", ADVICE)),
        _ if name.len() > path::LONGEST_NAME => {
            Err(Invalid::new(format!("it has more than {} bytes", path::LONGEST_NAME), ADVICE))
        }
        Some((_, "")) => Err(Invalid::new("it has a slash", ADVICE)),
        Some((_, last)) => Err(Invalid::likely("it has a slash", last)),
        None => Ok(()),
    }
}

pub(super) fn check_commands(binaries: &[Binary], report: &mut Report) {
    let names = binaries.iter().filter_map(|binary| binary.name.as_ref());
    let names = names.map(|name| (&name.value, name));
    report_repeats(&REPEATED_ITEM, "the command", "remove or rename one", names, report);
}

pub(super) fn completions(dialect: Dialect) -> impl Read<Vec<Completion>> {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        let all = tree::list_of(completion(dialect))(field, reader)?;
        for shell in Shell::ALL {
            let own = all.iter().filter(|completion| completion.shell == Some(shell));
            let paths = own.filter_map(|completion| completion.path.as_ref());
            let paths = paths.map(|path| (&path.value, path));
            let what = ["the ", shell.name(), " completion"].concat();
            report_repeats(&REPEATED_ITEM, &what, "remove one", paths, reader.report());
        }
        Some(all)
    }
}

fn completion(dialect: Dialect) -> impl Read<Completion> {
    move |table: Field<'_>, reader: &mut Reader<'_>| {
        let mut fields = Fields::new(table, reader)?;
        let completion = Completion {
            shell: fields.required("shell", shell),
            path: fields.required("path", exposed_path(dialect)),
        };
        unknown::warn(&fields.finish(), table, reader);
        Some(completion)
    }
}

fn shell(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Shell> {
    let parse = |text: &str| match Shell::ALL
        .into_iter()
        .find(|shell| shell.name().eq_ignore_ascii_case(text))
    {
        Some(shell) if shell.name() == text => Ok(shell),
        Some(shell) => Err(Invalid::certain("letter case counts", shell.name())),
        None => Err(Invalid::new(
            format!("it must be {}", list(Shell::ALL.map(Shell::name), "or")),
            "write one of those, or remove the completion",
        )),
    };
    Some(judged(field, reader, &UNKNOWN_SHELL, "a known shell", parse)?.value)
}

pub(super) fn safe_path(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Text> {
    checked(&UNSAFE_PATH, "a safe path", path::check_safe)(field, reader)
}

fn exposed_path(dialect: Dialect) -> impl Read<Text> {
    move |field: Field<'_>, reader: &mut Reader<'_>| {
        let path = safe_path(field, reader)?;
        match (dialect, path::check_normal(&path)) {
            (Dialect::Split, Err(fault)) => {
                fault.report(&UNTIDY_PATH, field, "a plain path", reader);
                return None;
            }
            (Dialect::Index, Err(fault)) if path.contains('\\') => {
                let message =
                    format!("{} has a backslash, which only Windows follows", quote(&path));
                let found = reader.add(&UNTIDY_PATH, field.span(), message);
                found.severity(Severity::Warning).hint(fault.hint);
            }
            _ => {}
        }
        Some(path)
    }
}
