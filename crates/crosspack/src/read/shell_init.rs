//! The entries of `shell_init`.

use manifest_core::declare_rules;
use manifest_core::tree::{self, Field, Fields, Reader};
use manifest_core::values::Invalid;
use manifest_core::words::list;

use super::unknown;
use super::values::{checked, one_of, token};
use crate::located::report_repeats;
use crate::{Shell, ShellInit};

declare_rules! {
    INVALID_SHELL_INIT = Rule::error("crosspack/invalid-shell-init", "An entry of `shell_init` is not valid.")
        .why("It runs a binary of the package at each start of a shell, so the client allows only \
              plain words as its arguments, and no unknown key.")
        .example(
            "packages/demo.toml",
            "[[shell_init]]\nbash = [\"init bash\"]",
            "[[shell_init]]\nbash = [\"init\", \"bash\"]",
        );
}

pub(super) fn all(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Vec<ShellInit>> {
    let all = tree::list_of(entry)(field, reader)?;
    let names = all.iter().flat_map(|entry| &entry.name).map(|name| (&name.value, name));
    report_repeats(&INVALID_SHELL_INIT, "the name", "remove or rename one", names, reader.report());
    Some(all)
}

fn entry(table: Field<'_>, reader: &mut Reader<'_>) -> Option<ShellInit> {
    let rule = &INVALID_SHELL_INIT;
    let mut fields = Fields::new(table, reader)?;
    fields.synonyms(&[("pwsh", "powershell")]);
    fields.required("strategy", one_of(rule, &["eval_stdout"]));
    let words = || tree::non_empty_list_of(rule, checked(rule, "a plain word", check_word));
    let arguments = Shell::ALL.map(|shell| Some((shell, fields.optional(shell.name(), words())?)));
    let entry = ShellInit {
        name: fields.required("name", token(rule)),
        binary: fields.required("binary", token(rule)),
        arguments: arguments.into_iter().flatten().collect(),
    };
    let strays = fields.finish_strictly();
    unknown::refuse(rule, &strays, table, reader);

    let shells = Shell::ALL.map(Shell::name);
    let is_tried = |shell: &&str| {
        table.node.get(shell).is_some() || strays.iter().any(|stray| stray.meant == Some(shell))
    };
    if !shells.iter().any(is_tried) {
        (reader.add(rule, table.span(), "this entry of `shell_init` is for no shell"))
            .hint(format!("give the arguments for {}", list(shells, "or")));
    }
    Some(entry)
}

fn check_word(word: &str) -> Result<(), Invalid> {
    let reason = if word.is_empty() {
        "it is empty"
    } else if word.contains(char::is_whitespace) {
        "it has white space"
    } else if word.contains(char::is_control) {
        "it has a control character"
    } else if word.contains(['/', '\\']) {
        "it has a slash"
    } else {
        return Ok(());
    };
    Err(Invalid::new(reason, "write each argument as an item of its own, and no path"))
}
