//! Reading grammars through the library: encodings, limits, large files and damaged ones.

use ebnet::{Error, Grammar, ReadOptions};

const SAMPLE: &str = "S -> 'é' T\n  | S\nT -> '€'\n";

fn read(bytes: &[u8]) -> Result<Grammar, Error> {
    Grammar::read("grammar", bytes, &ReadOptions::default())
}

fn terminals(grammar: &Grammar) -> Vec<&str> {
    grammar.terminals().map(|terminal| grammar.name(terminal)).collect()
}

/// The code and message of the first mistake.
fn refusal(text: impl AsRef<[u8]>) -> String {
    let error = read(text.as_ref()).unwrap_err();
    let (first, _) = error.diagnostics().next().unwrap();
    format!("{}: {}", first.code(), first.message())
}

#[test]
fn every_encoding_and_line_end_gives_the_same_grammar() {
    for line_end in ["\n", "\r\n", "\r", "\u{2028}"] {
        for mark in ["", "\u{FEFF}"] {
            let text = format!("{mark}{}", SAMPLE.replace('\n', line_end));
            let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.into_bytes(), little, big] {
                let grammar = read(&bytes).unwrap();
                assert_eq!((grammar.rules().len(), terminals(&grammar)), (2, vec!["é", "€"]));
                assert_eq!(grammar.warnings(), []);
            }
        }
    }
}

#[test]
fn windows_1252_is_read_with_a_note() {
    let grammar = read(b"S -> T\r\nT -> \x93\xE9\x94 '\x80'\r\n").unwrap();
    assert_eq!(terminals(&grammar), ["é", "€"]);
    assert_eq!(grammar.warnings()[0].code(), "encoding");
}

#[test]
fn files_that_are_not_text_get_a_plain_message() {
    assert_eq!(refusal(" \n"), "empty: the file is empty");
    assert_eq!(
        refusal(b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03"),
        "binary: the file is binary, not text"
    );
    assert!(refusal(b"S -> '\xC3\xA9'\nT -> '\xE9'").ends_with("byte 0xE9 on line 2 is not UTF-8"));
}

#[test]
fn each_limit_is_named_with_its_rule() {
    let nested = |depth| format!("S -> {}'a'{}", "('b' | 'c' ".repeat(depth), ")*".repeat(depth));
    assert!(read(nested(200).as_bytes()).is_ok());
    for text in [nested(201), nested(100_000), format!("S -> 'a'{}", "?".repeat(100_000))] {
        assert_eq!(refusal(text), "limit: rule S is nested deeper than the limit of 200 levels");
    }
    assert_eq!(
        refusal("s = 99999999999%x41"),
        "limit: a repetition count in rule s is above the limit of 10000"
    );
    let doubling: String =
        (0..40).map(|n| format!("fragment F{n} : F{0} F{0} ;\n", n + 1)).collect();
    assert!(
        refusal(format!("grammar G; s : T ; T : F0 ;\n{doubling}"))
            .contains("T passes the limit of 100000")
    );
    let mut options = ReadOptions::default();
    options.limits.file_bytes = 10;
    let error = Grammar::read("grammar", SAMPLE.as_bytes(), &options).unwrap_err();
    assert_eq!(error.to_string(), "the file is larger than the limit of 10 bytes");
}

#[test]
fn long_chains_and_long_rules_are_read_in_every_notation() {
    const RULES: usize = 2_000;
    let forms = [
        ("", "r@ -> 'a' r#\n"),
        ("", "A@ → a A# | ( b )\n"),
        ("", "<r@> ::= a <r#>\n"),
        ("", "r@ = \"a\", {r#};\n"),
        ("", "r@ ::= [a-z] r#?\n"),
        ("", "r@ = %x41 *r#\n"),
        ("grammar G;", "r@ : 'a' r# ;\n"),
        ("%%\n", "r@ : 'a' r# ;\n"),
        ("", "machine r@ { state 0 { initial; final; r# -> 0; } }"),
    ];
    for (header, form) in forms {
        let rule = |n: usize| form.replace('@', &n.to_string()).replace('#', &(n + 1).to_string());
        let text = header.to_owned() + &(0..RULES).map(rule).collect::<String>();
        assert_eq!(read(text.as_bytes()).unwrap().rules().len(), RULES, "{form}");
    }
    for quote in ["", "'"] {
        let symbols: String = (0..20_000).map(|n| format!(" {quote}t{n}{quote}")).collect();
        assert_eq!(read(format!("S ->{symbols}").as_bytes()).unwrap().terminals().len(), 20_000);
    }
}

/// The name and the text of each grammar in the readers' cases.
fn samples() -> Vec<(String, String)> {
    let files = [
        include_str!("data/notation/native.cases"),
        include_str!("data/notation/typed.cases"),
        include_str!("data/notation/pasted.cases"),
        include_str!("data/notation/published.cases"),
        include_str!("data/notation/tools.cases"),
    ];
    let cases = files.iter().flat_map(|file| file.split("=== ").skip(1));
    let cases = cases.filter_map(|case| case.split_once("\n---\n")?.0.split_once('\n'));
    cases.map(|(name, text)| (name.to_owned(), text.to_owned())).collect()
}

#[test]
fn no_damaged_file_makes_a_reader_panic() {
    let notations = ["ebnf", "bnf", "iso", "w3c", "abnf", "antlr", "yacc", "coco", "jflap", "mnet"];
    let samples = samples();
    let mut random = fastrand::Rng::with_seed(14977);
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..6000 {
        let (name, text) = &samples[random.usize(..samples.len())];
        let mut text: Vec<char> = text.chars().collect();
        for _ in 0..random.usize(1..5) {
            let donor: Vec<char> = samples[random.usize(..samples.len())].1.chars().collect();
            let (at, from) = (random.usize(..=text.len()), random.usize(..donor.len()));
            let removed = at..text.len().min(at + [0, 0, 1, 3, 1000][random.usize(..5)]);
            text.splice(removed, donor[from..].iter().copied().take(random.usize(..6)));
        }
        let text: String = text.into_iter().collect();
        let mut options = ReadOptions::default();
        options.notation =
            random.choice(notations).filter(|_| random.u8(..4) == 0).map(String::from);
        options.symbols = (random.u8(..8) == 0).then_some(ebnet::Symbols::Letters);
        let outcome = std::panic::catch_unwind(|| {
            Grammar::read(name, text.as_bytes(), &options).map_err(|error| error.to_string())
        });
        match outcome.unwrap_or_else(|_| panic!("{options:?}\n{text}")) {
            Ok(_) => accepted += 1,
            Err(_) => refused += 1,
        }
    }
    assert!(accepted > 1000 && refused > 1000, "{accepted} read and {refused} refused");
}
