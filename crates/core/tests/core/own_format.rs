//! A sixth format, written with nothing that the documentation hides.

use std::path::Path;

use manifest_core::files::Memory;
use manifest_core::tree::{self, Field, Fields, Reader, Shape, Syntax};
use manifest_core::values::name::Kebab;
use manifest_core::{Description, Files, Fix, Format, NewFile, Place, Report, Rule, Target, fix};

static SYNTAX: Rule = Rule::error("recipe/syntax", "The file is not TOML.").syntax();
static MISSING_KEY: Rule = Rule::error("recipe/missing-key", "A required key is missing.");
static WRONG_TYPE: Rule = Rule::error("recipe/wrong-type", "A value has the wrong type.");
static NAME: Rule = Rule::error("recipe/name", "The name is not in kebab case.");
static SHAPE: Shape = Shape::new(Syntax::Toml, &SYNTAX, &MISSING_KEY, &WRONG_TYPE);

const FILE: &str = "recipe.toml";

/// A package is a folder with a `recipe.toml`, which has a `name`.
struct Recipes;

fn read(files: &dyn Files, folder: &Path, report: &mut Report) -> Option<String> {
    let source = report.read_text(files, &folder.join(FILE))?;
    let reader = &mut Reader::new(&source, &SHAPE, report);
    let root = tree::parse_toml(reader)?;
    let mut fields = Fields::new(Field::root(&root), reader)?;
    let name = fields.required("name", tree::string);
    fields.finish();
    let name = name?;
    if Kebab::new().check(&name).is_err() {
        let better = Fix::replace_string(&source, name.span, &Kebab::new().closest(&name));
        reader.add(&NAME, name.span, "the name is not valid").safe_fix("Rename it", better);
    }
    Some(name.value)
}

impl Format for Recipes {
    fn name(&self) -> &'static str {
        "recipe"
    }

    fn recognises(&self) -> &'static str {
        "a folder with `recipe.toml`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        vec![&SYNTAX, &MISSING_KEY, &WRONG_TYPE, &NAME]
    }

    fn identify(&self, place: &Place<'_>) -> Option<Target> {
        place.has_file(FILE).then(|| Target::package(self.name(), place.path))
    }

    fn stands_for(&self, _: &Place<'_>) -> Vec<Target> {
        Vec::new()
    }

    fn check_targets(&self, files: &dyn Files, targets: &[Target], report: &mut Report) {
        for target in targets {
            report.add_package(self.name(), target.path());
            read(files, target.path(), report);
        }
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        Some(Description::new(&read(files, package, &mut Report::default())?))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        vec![NewFile::new(FILE, format!("name = '{name}'\n"))]
    }

    manifest_core::path_methods!();
}

#[test]
fn it_is_found_checked_and_fixed() {
    let files = Memory::from_iter([("a/recipe.toml", "name = 'Pea Soup'"), ("b/recipe.toml", "")]);
    let check = |files: &dyn Files| manifest_core::check(&Recipes, files, "".as_ref());
    let codes =
        |report: &Report| Vec::from_iter(report.diagnostics().iter().map(|it| it.rule.code));
    assert_eq!(codes(&check(&files)), ["recipe/name", "recipe/missing-key"]);

    let plan = fix::plan(&files, &check);
    assert_eq!(plan.changes.get("a/recipe.toml").unwrap(), b"name = 'pea-soup'");
    assert_eq!(codes(&plan.report), ["recipe/missing-key"]);
}
