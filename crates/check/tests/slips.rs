//! Typing slips in each language, on files in memory.
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

use manifest_check::{
    Checker, Diagnostic, Memory, Options, Reading, Report, Safety, Settings, Severity, formats,
};
use manifest_core::fix::{Fix, apply};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// One file of a new package, with a place for some lines.
#[derive(Clone, Copy, Debug)]
struct Host {
    format: &'static str,
    file: &'static str,
    before: &'static str,
    after: &'static str,
}

const YAML: Host = Host {
    format: "espanso",
    file: "package.yml",
    before: "matches:\n  - trigger: \":first\"\n    replace: One\n",
    after: "\n  - trigger: \":last\"\n    replace: \"Two\"\n",
};
const TOML: Host = Host {
    format: "kintsu",
    file: "schema.toml",
    before: "version = \"v1\"\n\n[package]\nname = \"demo\"\n",
    after: "\nversion = \"1.0.0\"\n",
};
const JSON: Host = Host {
    format: "typy",
    file: "manifest.json",
    before: "{\n\"manifest_version\": 1, \"name\": \"demo\", \"author\": \"A\",\n\"typy_compatibility\": \">=0.1\",\n",
    after: "\n\"version\": \"1.0.0\"\n}\n",
};

impl Host {
    fn text(self, middle: &str) -> String {
        [self.before, middle, self.after].concat()
    }

    fn with<T>(
        self,
        text: &str,
        work: impl Fn(&Checker<'_>, &manifest_check::Selection) -> T,
    ) -> T {
        let format =
            formats(&Options::default()).into_iter().find(|it| it.name() == self.format).unwrap();
        let mut files: Memory = format
            .scaffold("demo")
            .into_iter()
            .map(|new| (format!("demo/{}", new.path), new.text))
            .collect();
        files.insert(format!("demo/{}", self.file), text);
        let checker = Checker::new(&files, Settings::new(""));
        work(&checker, &checker.find(&["demo"], Reading::Named))
    }

    fn check(self, text: &str) -> Report {
        let mut report = self.with(text, |checker, selection| checker.check(selection));
        report.retain(|found| found.severity != Severity::Note);
        report
    }

    fn fixed(self, text: &str, most: Safety) -> String {
        let changes = self.with(text, |checker, selection| checker.fix(selection, most)).changes;
        changes
            .get(format!("demo/{}", self.file))
            .map_or(text.into(), String::from_utf8_lossy)
            .into_owned()
    }

    /// Each slip is one finding that names it, and only an unsafe fix gives what was meant. `‸` marks
    /// the character to blame.
    fn assert_mends(self, slips: &[(&str, &str, &str)]) {
        let mut failures = Vec::new();
        for ((name, marked, meant), line_end) in
            slips.iter().flat_map(|slip| [(slip, "\n"), (slip, "\r\n")])
        {
            let [marked, meant] =
                [marked, meant].map(|middle| self.text(middle).replace('\n', line_end));
            let typed = marked.replace('‸', "");
            let (report, fixed) = (self.check(&typed), self.fixed(&typed, Safety::Unsafe));
            let is_named = matches!(report.diagnostics(), [only] if only.message.contains(name) && Some(start(only)) == marked.find('‸'));
            if !is_named || fixed != meant || self.fixed(&typed, Safety::Safe) != typed {
                failures
                    .push(format!("{marked}\n{}{fixed}", manifest_core::testing::show(&report)));
            }
        }
        assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    }
}

fn start(found: &Diagnostic) -> usize {
    found.location.span().map_or(0, |span| span.start())
}

fn lines(report: &Report) -> Vec<usize> {
    report.diagnostics().iter().map(|found| found.location.positions().unwrap().0.line).collect()
}

#[test]
fn slips_in_a_yaml_value() {
    let host = Host { before: "matches:\n  - trigger: \":first\"\n    replace: ", ..YAML };
    host.assert_mends(&[
        (r"`\U` is not one", r#""C:‸\Users\new""#, r"'C:\Users\new'"),
        ("backslash", r#""C:\temp‸\""#, r"'C:\temp\'"),
        ("backslash", r#""It‸\'s""#, r#""It's""#),
        ("backslash", r#""‸\ud83d\ude00""#, "\"😀\""),
        ("control character", r#""‸\frac{1}{2}""#, r"'\frac{1}{2}'"),
        ("control character", r#""C:‸\temp\new""#, r"'C:\temp\new'"),
        ("quote inside", r#""A ‸"b" c" # note"#, r#"'A "b" c' # note"#),
        ("apostrophe", "'It‸'s'", r#""It's""#),
        ("never closed", r#"‸"Hello"#, r#""Hello""#),
        ("never closed", "‸\"Hello\n      there", "\"Hello\n      there\""),
        ("closes with", r#""Hello‸'"#, r#""Hello""#),
        ("after its closing quote", r#""Hi,‸" she said"#, r#"'"Hi," she said'"#),
        ("colon", "Re‸: you", r#""Re: you""#),
        ("`@`", "‸@team", r#""@team""#),
        ("`*`", "‸*bold*", r#""*bold*""#),
        ("`[`", "‸[draft]", r#""[draft]""#),
        ("comment", "‸#f80", r##""#f80""##),
        ("comment", "Use ‸#ff8800", r#""Use #ff8800""#),
        ("comma", r#""Hello"‸,"#, r#""Hello""#),
        ("doubled", r#""A \"b\"‸"""#, r#"'A "b"'"#),
        ("curly", "‸“Hello\"", r#""Hello""#),
        ("closes nothing", "Hello\n    ‸\"", "Hello"),
        ("opening quote", "‸Hello\"", r#""Hello""#),
        ("opening quote", "‸@team\"", r#""@team""#),
        ("triple", r#"‸"""Hello""""#, r#""Hello""#),
        ("block text", "|‸|\n      Hello", "|\n      Hello"),
        ("next line", "‸| Hello", "|\n      Hello"),
        ("indented", "|\n    ‸One\n    Two: 2", "|\n      One\n      Two: 2"),
        (
            "swallowed",
            "|\n      One\n      ‸- trigger: b\n        replace: B",
            "|\n      One\n  - trigger: b\n    replace: B",
        ),
    ]);
}

#[test]
fn slips_in_a_yaml_match() {
    let meant = "  - trigger: \":x\"\n    replace: y";
    YAML.assert_mends(&[
        ("too little", "  - trigger: \":x\"\n   ‸replace: y", meant),
        ("too far", "  - trigger: \":x\"\n      ‸replace: y", meant),
        ("too far", "   ‸- trigger: \":x\"\n     replace: y", meant),
        ("tab", "  - trigger: \":x\"\n‸\treplace: y", meant),
        ("no-break", "‸\u{A0}\u{A0}- trigger: \":x\"\n\u{A0}\u{A0}\u{A0}\u{A0}replace: y", meant),
        ("full-width space", "  - trigger: \":x\"\n  ‸\u{3000}replace: y", meant),
        ("full-width colon", "  - trigger: \":x\"\n    replace‸：y", meant),
        ("space", "  - trigger‸:\":x\"\n    replace: y", meant),
        ("space", "  ‸-trigger: \":x\"\n    replace: y", meant),
        ("dash is missing", "    ‸trigger: \":x\"\n    replace: y", meant),
        ("dash starts a new item", "  - trigger: \":x\"\n  ‸- replace: y", meant),
        ("dash starts a new item", "  - trigger: \":x\"\n    ‸- replace: y", meant),
        ("`=`", "  - trigger: \":x\"\n    replace ‸= y", meant),
        ("`=>`", "  - trigger: \":x\"\n    replace ‸=> y", meant),
        ("`::`", "  - trigger: \":x\"\n    replace‸:: y", meant),
        ("space", "  - trigger‸::x\n    replace: y", "  - trigger: :x\n    replace: y"),
        ("tab", "  -‸\ttrigger: \":x\"\n    replace: y", meant),
        ("`_`", "  ‸_ trigger: \":x\"\n    replace: y", meant),
        ("curly", "  - trigger: ‸«:x»\n    replace: y", meant),
        ("colon", "  - trigger: \":x\"\n    ‸replace y", meant),
        ("line of its own", "  - trigger: \":x\" ‸replace: y", meant),
        ("curly", "  - trigger: ‸“:x”\n    replace: y", meant),
        ("zero-width", "  - trigger: \":‸\u{200B}x\"\n    replace: y", meant),
        ("fence", "‸```yaml\n  - trigger: \":x\"\n    replace: y\n```", meant),
        (
            "comma",
            "  - triggers: [\":a‸\" \":b\"]\n    replace: y",
            "  - triggers: [\":a\", \":b\"]\n    replace: y",
        ),
    ]);
}

#[test]
fn slips_deeper_in_a_yaml_match() {
    let host = Host { before: "matches:\n  - trigger: a\n    form: \"[[n]]\"\n", ..YAML };
    let meant = "    word: true\n    form_fields:\n      n:\n        type: list\n        values:\n          - A\n          - B";
    for (name, right, wrong) in [
        ("`true,`", "true", "‸true,"),
        ("`ture`", "true", "‸ture"),
        ("too little", "    form_fields", "‸form_fields"),
        ("colon", "n:", "‸n"),
        ("dash", "- B", "‸B"),
        ("space", "- B", "‸-B"),
    ] {
        host.assert_mends(&[(name, &meant.replace(right, wrong), meant)]);
    }
}

#[test]
fn slips_in_a_yaml_list_in_brackets() {
    let host = Host { before: "matches:\n  - replace: y\n    triggers: ", ..YAML };
    let meant = r#"[":one", ":two"]"#;
    host.assert_mends(&[
        ("semicolon", r#"[":one"‸; ":two"]"#, meant),
        ("full stop", r#"[":one"‸. ":two"]"#, meant),
        ("doubled", r#"‸[[":one", ":two"]"#, meant),
        ("doubled", r#"[":one", ":two"]‸]"#, meant),
    ]);
}

#[test]
fn a_slip_on_every_line_of_a_match_is_one_finding() {
    let meant = "  - trigger: \":x\"\n    replace: y";
    YAML.assert_mends(&[
        ("space", "  - trigger‸:\":x\"\n    replace:y", meant),
        ("`=`", "  - trigger ‸= \":x\"\n    replace = y", meant),
        ("colon", "  - ‸trigger \":x\"\n    replace y", meant),
        ("space", "  ‸-trigger: \":x\"\n   replace: y", meant),
    ]);
}

#[test]
fn a_habit_is_not_taken_for_wrong_indentation() {
    let meant = YAML.text(
        "  - trigger: x\n    replace: \"{{d}}\"\n    vars:\n      - name: d\n        type: date",
    );
    let typed = meant.replace("r: x", "r:x").replace("e: \"{", "e:\"{");
    assert_eq!(lines(&YAML.check(&typed)), [4, 5]);
    assert_eq!(YAML.fixed(&typed, Safety::Unsafe), meant);
}

#[test]
fn words_that_are_not_marked_as_a_comment() {
    let top = Host { before: "", after: "\nmatches:\n  - trigger: a\n    replace: b\n", ..YAML };
    let first = Host { before: "matches:\n  ", ..YAML };
    let between = Host { before: "matches:\n  - trigger: x\n    replace: y\n\n", ..YAML };
    let toml = Host {
        before: "",
        after: "\nversion = \"v1\"\n[package]\nname = \"demo\"\nversion = \"1.0.0\"\n",
        ..TOML
    };
    for host in [top, first, between, toml, TOML] {
        host.assert_mends(&[
            ("not marked as a comment", "‸Things for work", "# Things for work"),
            ("not marked as a comment", "‸=== Work ===", "# === Work ==="),
            ("`//`", "‸// Work", "# Work"),
            ("`--`", "‸-- Work", "# Work"),
        ]);
    }
    top.assert_mends(&[("`yaml`", "‸yaml\nCopy code", "# yaml\n# Copy code")]);
    between.assert_mends(&[("the matches below `Work`", "‸Work:", "# Work:")]);
}

#[test]
fn words_straight_below_a_text_carry_it_on() {
    YAML.assert_mends(&[("carries on", "‸and more", "      and more")]);
}

#[test]
fn words_around_json() {
    let valid = JSON.text(r#""description": "A memo","#);
    for typed in [format!("json\nCopy code\n\n{valid}"), format!("{valid}Hope it helps!\n")] {
        assert_eq!(JSON.check(&typed).diagnostics().len(), 1, "{typed}");
        assert_eq!(JSON.fixed(&typed, Safety::Unsafe), valid);
    }
}

#[test]
fn the_line_above_the_matches_is_missing_or_repeated() {
    let item = "  - trigger: x\n    replace: y";
    Host { before: "", ..YAML }.assert_mends(&[(
        "`matches:` is missing",
        "  ‸- trigger: x\n    replace: y",
        &format!("matches:\n{item}"),
    )]);
    for indent in ["", "  "] {
        YAML.assert_mends(&[("started already", &format!("{indent}‸matches:\n{item}"), item)]);
    }
}

#[test]
fn matches_that_are_set_aside_on_purpose_are_left_alone() {
    for aside in ["disabled:\n  - trigger: a\n", "Base:\n  - &base\n    trigger: a\n"] {
        let report = YAML.check(&[aside, "    replace: b\n", YAML.before].concat());
        assert_eq!(manifest_core::testing::show(&report), "", "{aside}");
    }
}

#[test]
fn a_match_that_loads_is_not_moved_below_an_ignored_key() {
    let tagged = |name| format!("  - trigger: :{name}\n    replace: x\n    tags:\n      - work\n");
    let text = format!("matches:\n{}{}", tagged("a"), tagged("b"));
    assert_eq!(YAML.fixed(&text, Safety::Unsafe), text);
}

#[test]
fn rich_text_and_a_web_page_are_named_and_not_guessed_at() {
    for (name, text) in [
        ("rich text", "{\\rtf1\\ansi\n{\\fonttbl}\nmatches:\\\n  - trigger: a\\\n}"),
        ("web page", "<!DOCTYPE html>\n<pre>\nmatches:\n  - trigger: a\n</pre>"),
    ] {
        let report = YAML.check(text);
        assert!(
            matches!(report.diagnostics(), [only] if only.message.contains(name)),
            "{report:?}"
        );
        assert_eq!(YAML.fixed(text, Safety::Unsafe), text);
    }
}

#[test]
fn slips_in_toml() {
    let (meant, list) = (r#"description = "A shop""#, r#"keywords = ["aa", "bb"]"#);
    TOML.assert_mends(&[
        ("no quotes", "description = ‸A shop", meant),
        ("never closed", r#"description = ‸"A shop"#, meant),
        ("curly", "description = ‸“A shop”", meant),
        ("`:`", r#"description‸: "A shop""#, meant),
        ("no-break", "description =‸\u{A0}\"A shop\"", meant),
        ("comma", r#"description = "A shop"‸,"#, meant),
        ("comment", r#"description = "A shop" ‸// why"#, r#"description = "A shop" # why"#),
        ("backslash", r#"description = "C:‸\Shop""#, r"description = 'C:\Shop'"),
        ("line break", "description = \"A‸\nshop\"", r#"description = "A\nshop""#),
        ("comma", r#"keywords = ["aa‸" "bb"]"#, list),
        ("bracket", r#"keywords = ["aa", "bb‸""#, list),
        ("no quotes", "keywords = [‸aa, bb]", list),
        ("line of its own", &format!("{meant} ‸{list}"), &format!("{meant}\n{list}")),
        ("opening bracket", "keywords ‸=\n\"aa\",\n]", "keywords = [\n\"aa\",\n]"),
        ("closing bracket", "keywords = [\n\"aa\"‸,", "keywords = [\n\"aa\",]"),
        ("never closed", "description = ‸'''A shop''", "description = '''A shop'''"),
        ("backtick", "description = ‸`A shop`", meant),
        ("dash", r#"‸- description = "A shop""#, meant),
        ("line of its `=`", "description ‸=\n  \"A shop\"", meant),
        ("doubled", r#"description = "‸""A shop""#, meant),
        ("never closed", "description = ‸\"\"\"\nA\nshop", "description = \"\"\"\nA\nshop\"\"\""),
    ]);
}

#[test]
fn a_toml_header_without_its_brackets() {
    let after = "\nname = \"demo\"\nversion = \"1.0.0\"\n";
    let host = Host { before: "version = \"v1\"\n", after, ..TOML };
    for typed in ["‸package", "‸package:", "‸(package)", "‸<package>"] {
        host.assert_mends(&[("square brackets", typed, "[package]")]);
    }
}

#[test]
fn slips_in_json() {
    let meant = r#""description": "A memo","#;
    JSON.assert_mends(&[
        ("comma", r#""description": "A memo‸""#, meant),
        ("single quotes", "‸'description': 'A memo',", meant),
        ("no quotes", r#"‸description: "A memo","#, meant),
        ("never closed", r#""description": ‸"A memo,"#, meant),
        ("comments", r#""description": "A memo", ‸// why"#, meant),
        ("full-width", r#""description": "A memo"‸，"#, meant),
        ("backslash", r#""description": "C:‸\Memo","#, r#""description": "C:\\Memo","#),
        (
            "last item",
            r#""description": "A memo", "keywords": ["a"‸,],"#,
            r#""description": "A memo", "keywords": ["a"],"#,
        ),
    ]);
}

#[test]
fn text_that_means_such_characters_is_left_alone() {
    for value in [
        "“Quoted”",
        "\"a\u{A0}b\u{200B}\"",
        r#""\e[1m\n""#,
        r#""A:\tyes\nC:\tno""#,
        "Done # fed up",
        "A disk of 3.5\"",
        "'Inches\"'",
        "\"#ff8800\" #ff8800",
        "|\n      New:\n      - trigger: $|$\n        replace: x",
    ] {
        let text =
            YAML.text(&format!("  - triggers: [“”, \"👩\u{200D}💻\"]\n    replace: {value}"));
        assert_eq!(manifest_core::testing::show(&YAML.check(&text)), "", "{value}");
    }
}

#[test]
fn three_slips_and_a_wrong_key_are_four_findings() {
    let text = YAML.text(
        "  - trigger: @a\n   replace: 'It's'\n  - trigger: b\n    replace: x\n    wrod: true",
    );
    assert_eq!(lines(&YAML.check(&text)), [4, 5, 5, 8]);
    assert_eq!(lines(&YAML.check(&YAML.fixed(&text, Safety::Unsafe))), [0; 0]);
}

#[test]
fn of_two_likely_readings_both_are_offered_and_neither_is_applied() {
    let yaml = YAML.text("  - trigger: :a\n    replace: \"One\\nsee \\d\"");
    for (host, text) in [(YAML, yaml), (TOML, TOML.text("description = 'a'\ndescription = 'b'"))] {
        let report = host.check(&text);
        assert!(matches!(report.diagnostics(), [only] if only.fixes().count() == 2), "{report:?}");
        assert_eq!(host.fixed(&text, Safety::Unsafe), text);
    }
}

#[test]
fn a_fault_beside_a_slip_does_not_make_its_reading_doubtful() {
    let meant = YAML.text("  - triggers: [\":a\", \":b\"]\n    replace: y\n    word: [later]");
    assert_eq!(YAML.fixed(&meant.replace("b\"]", "b\""), Safety::Unsafe), meant);
}

#[test]
fn a_long_merge_conflict_is_one_finding() {
    let item = |number: usize| format!("  - trigger: :{number};\n    replace: Text\n");
    let [ours, theirs] = [0..30, 30..60].map(|numbers| numbers.map(item).collect::<String>());
    let text = YAML.text(&format!("<<<<<<< HEAD\n{ours}=======\n{theirs}>>>>>>> main"));
    assert_eq!(lines(&YAML.check(&text)), [4]);
}

#[test]
fn no_other_fix_rests_on_a_guess() {
    let text = YAML.text("  - trigger: @a\n    replace: x\n    word: \"true\"");
    assert_eq!(YAML.fixed(&text, Safety::Safe), text);
}

#[test]
fn slips_far_apart_in_a_large_file_keep_their_places() {
    let item = |number: usize| match number % 2000 {
        1999 => format!("  - trigger: :a{number};\n    replace: @me\n"),
        _ => format!("  - trigger: :a{number};\n    replace: Text\n"),
    };
    let text = format!("matches:\n{}", (0..4000).map(item).collect::<String>());
    assert_eq!(lines(&YAML.check(&text)), [4001, 8001]);
}

#[test]
fn one_finding_says_that_the_check_stopped() {
    let many = (0..150).map(|number| format!("  - trigger: :{number};\n    replace: @x\n"));
    let report = YAML.check(&YAML.text(&many.collect::<String>()));
    assert_eq!(report.diagnostics().len(), 101);
    assert!(report.diagnostics()[100].message.contains("stopped"));
    for host in [YAML, TOML, JSON] {
        let report = host.check(
            "<html>\n<body class=\"a\">Not found: typy_compatibility\n<p>Sorry: no\n</html>\n",
        );
        assert!(
            matches!(report.diagnostics(), [only] if only.message.contains("stopped")),
            "{report:?}"
        );
    }
}

const VALID: [(Host, &str); 3] = [
    (
        YAML,
        "  - triggers: [':a', \":b\"] # é\n    replace: |\n      {{v}}\n    vars:\n      - name: v\n        type: echo\n        params: {echo: \"a\\n\"}",
    ),
    (
        TOML,
        "keywords = [\"a\", 'b'] # é\nauthors = [{ name = \"A\\n\" }]\n[files]\nexclude = [\n  \"x\",\n]\n[dependencies]",
    ),
    (
        JSON,
        "\"description\": \"é\\n\",\n\"keywords\": [\"a\", \"b\"], \"more\": {\"a\": [1, true]},",
    ),
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_fix_for_one_wrong_character_parses_past_it(
        (host, middle) in prop::sample::select(&VALID[..]),
        place: prop::sample::Index,
        copies in 0..3usize,
        other in prop::sample::select(Vec::from_iter("\"'\\:,[]{}#-=*| \t\n\r\u{A0}“：\u{1}x".chars())),
    ) {
        let mut text = host.text(middle);
        let (at, own) = *place.get(&Vec::from_iter(text.char_indices()));
        let new = if copies == 1 { other.to_string() } else { own.to_string().repeat(copies) };
        text.replace_range(at..at + own.len_utf8(), &new);
        let is_syntax = |found: &&Diagnostic| found.rule.code.ends_with("/syntax") || found.rule.code == "PKG_E003";
        let report = host.check(&text);
        for found in report.diagnostics().iter().filter(|found| found.location.path().ends_with(host.file)) {
            prop_assert_ne!(found.rule.code, "manifest/internal-error");
            prop_assert!(found.location.span().is_none_or(|span| text.get(span.range()).is_some()));
            for offer in found.fixes().filter(|_| is_syntax(&found)) {
                let Fix::Edits(edits) = offer.fix else { continue };
                let after = host.check(&apply(&text, edits).unwrap());
                let count = |report: &Report| report.diagnostics().iter().filter(is_syntax).count();
                prop_assert!(count(&after) < count(&report), "{} in\n{text}", offer.title);
            }
        }
        prop_assert!(report.diagnostics().iter().all(|found| found.rule.code != "manifest/internal-error"), "{text}");
    }
}

#[test]
fn the_next_entry_is_not_taken_for_a_value_that_is_left_out() {
    let text = TOML.text("description =");
    assert_eq!(lines(&TOML.check(&text)), [5]);
    assert_eq!(TOML.fixed(&text, Safety::Unsafe), text);

    for typed in [r#""description":"#, r#""description": ,"#] {
        let fixed = JSON.fixed(&JSON.text(typed), Safety::Unsafe);
        assert_eq!(fixed, JSON.text(r#""description": "","#));
    }
}

#[test]
fn a_wrecked_line_draws_no_pile_of_guesses() {
    let report = TOML.check(&TOML.text(r#"keywords: ["a" "b" c},"#));
    let slips = report.diagnostics().iter().filter(|found| found.is_slip()).count();
    assert!((1..=3).contains(&slips), "{}", manifest_core::testing::show(&report));
}
