//! How each shell reads the variables that Espanso hands to a command.

use manifest_core::Spanned;
use manifest_core::words::quote;

use crate::Variable;

const PREFIX: &str = "ESPANSO_";

/// A way to write a variable of the environment: what stands before its name, and what after.
type Marks = (&'static str, &'static str);

const CMD: Marks = ("%", "%");
const POWERSHELL: Marks = ("$env:", "");
const UNIX: Marks = ("$", "");

/// A variable that is written for another shell than the one that runs the command.
pub(super) struct ForeignVariable<'v> {
    pub(super) written: Spanned<&'v str>,
    pub(super) message: String,
    pub(super) cure: String,
}

pub(super) fn foreign_variable(variable: &Variable) -> Option<ForeignVariable<'_>> {
    let command =
        variable.text("cmd").filter(|text| variable.is("shell") && text.contains(PREFIX))?;
    let shell = variable.text("shell").map(|shell| shell.value);
    // Without `shell`, Espanso takes PowerShell on Windows and a Unix shell elsewhere.
    let own: &[Marks] = match shell {
        None => &[UNIX, POWERSHELL],
        Some("cmd") => &[CMD],
        Some("powershell" | "pwsh") => &[POWERSHELL],
        Some("bash" | "fish" | "sh" | "wsl" | "wsl2" | "zsh") => &[UNIX],
        Some(_) => return None,
    };
    // `cmd /c echo %ESPANSO_X%` hands the text on to the shell that reads it.
    let mut words = command.split(|c: char| !c.is_ascii_alphanumeric());
    let shells = ["bash", "cmd", "powershell", "pwsh", "sh", "wsl", "zsh"];
    if words.any(|word| shells.iter().any(|shell| shell.eq_ignore_ascii_case(word))) {
        return None;
    }

    let text = command.value;
    let (name, written) = text.match_indices(PREFIX).find_map(|(start, _)| {
        let length = text[start..].find(|c: char| !c.is_alphanumeric() && c != '_');
        let end = length.map_or(text.len(), |length| start + length);
        let is_used = |(before, after): &Marks| {
            text[..start].ends_with(before) && text[end..].starts_with(after)
        };
        let marks =
            [CMD, POWERSHELL, UNIX].into_iter().find(is_used).filter(|it| !own.contains(it))?;
        Some((&text[start..end], &text[start - marks.0.len()..end + marks.1.len()]))
    })?;
    let reader =
        shell.map_or("the default shell".to_owned(), |shell| format!("the shell `{shell}`"));
    let cures =
        Vec::from_iter(own.iter().map(|(before, after)| quote(format!("{before}{name}{after}"))));
    Some(ForeignVariable {
        written: command.span.with(written),
        message: format!("{reader} does not read {} as a variable from Espanso", quote(written)),
        cure: format!("write {}", cures.join(", or for Windows ")),
    })
}
