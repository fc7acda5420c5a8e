//! Which matches use a variable, and which variables it uses.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::render::reference::{is_word_character, references};
use crate::{Match, MatchFile, Variable};

/// The most variables that are followed from one command, so that a hostile web of them stays cheap.
const MOST_FOLLOWED: usize = 200;

/// Who uses a name.
#[derive(Clone, Copy)]
enum NameUser<'w> {
    Match(&'w Match),
    Global(&'w str),
}

pub(super) struct Wiring<'w> {
    /// By their names in lower case, since a command reads `name` as `ESPANSO_NAME`.
    globals: FxHashMap<String, Vec<&'w Variable>>,
    users: FxHashMap<String, Vec<NameUser<'w>>>,
}

impl<'w> Wiring<'w> {
    pub(super) fn of(files: impl Iterator<Item = &'w MatchFile>) -> Self {
        let mut wiring = Self { globals: FxHashMap::default(), users: FxHashMap::default() };
        for file in files {
            for global in &file.global_vars {
                wiring.globals.entry(global.name.to_lowercase()).or_default().push(global);
                wiring.add_user(NameUser::Global(&global.name), names_used_by(global));
            }
            for one in &file.matches {
                let in_text =
                    one.template().into_iter().flat_map(|it| references(it.text.borrowed()));
                let mut names = Vec::from_iter(in_text.map(|it| it.name.to_lowercase()));
                names.extend(one.vars.iter().flat_map(names_used_by));
                wiring.add_user(NameUser::Match(one), names);
            }
        }
        wiring
    }

    fn add_user(&mut self, user: NameUser<'w>, names: Vec<String>) {
        for name in FxHashSet::from_iter(names) {
            self.users.entry(name).or_default().push(user);
        }
    }

    /// The matches that use the global variable `name`, directly or through others.
    pub(super) fn users_of(&self, name: &str) -> Vec<&'w Match> {
        let (mut names, mut done) = (vec![name.to_lowercase()], 0);
        let mut matches: Vec<&Match> = Vec::new();
        while let Some(name) = names.get(done) {
            for user in self.users.get(name).into_iter().flatten().take(MOST_FOLLOWED) {
                match user {
                    NameUser::Match(one) if !matches.iter().any(|it| std::ptr::eq(*it, *one)) => {
                        matches.push(*one)
                    }
                    NameUser::Global(name) if !names.contains(&name.to_lowercase()) => {
                        names.push(name.to_lowercase())
                    }
                    _ => {}
                }
            }
            done += 1;
            if names.len() + matches.len() > MOST_FOLLOWED {
                break;
            }
        }
        matches
    }

    /// The variables whose values reach `command`, each as `name: parameters`. Editing one of them
    /// changes what is run. A command among them is listed by itself, and only named here.
    pub(super) fn inputs_of(&self, command: &'w Variable, owner: Option<&'w Match>) -> Vec<String> {
        let locals = owner.map_or(&[][..], |one| &one.vars);
        let (mut reached, mut inputs, mut done) = (vec![command], Vec::new(), 0);
        while let Some(&variable) = reached.get(done) {
            if reached.len() > MOST_FOLLOWED {
                inputs.push("more variables than can be listed".to_owned());
                break;
            }
            for name in names_used_by(variable) {
                let own = locals.iter().filter(|it| it.name.to_lowercase() == name);
                for input in own.chain(self.globals.get(&name).into_iter().flatten().copied()) {
                    if reached.len() <= MOST_FOLLOWED
                        && !reached.iter().any(|it| std::ptr::eq(*it, input))
                    {
                        reached.push(input);
                        inputs.extend(describe(input));
                    }
                }
            }
            done += 1;
        }
        inputs
    }
}

fn describe(variable: &Variable) -> Option<String> {
    let (name, kind) = (&variable.name.value, variable.kind.as_deref()?);
    let texts =
        Vec::from_iter(variable.params.iter().flat_map(|it| it.strings()).map(|it| it.value));
    match kind.as_str() {
        "global" => None,
        _ if texts.is_empty() || kind == "shell" || kind == "script" => {
            Some(format!("{name} from {kind}"))
        }
        _ => Some(format!("{name} from {kind}: {}", texts.join(" | "))),
    }
}

/// The names, in lower case, that `variable` refers to in any way.
fn names_used_by(variable: &Variable) -> Vec<String> {
    let mut names = Vec::from_iter(variable.depends_on.iter().map(|name| name.to_lowercase()));
    if variable.is("global") {
        names.push(variable.name.to_lowercase());
    }
    for text in variable.params.iter().flat_map(|params| params.strings()) {
        names.extend(references(text).map(|it| it.name.to_lowercase()));
        let words = text.split(|c| !is_word_character(c));
        names.extend(words.filter_map(|word| Some(word.strip_prefix("ESPANSO_")?.to_lowercase())));
    }
    names
}
