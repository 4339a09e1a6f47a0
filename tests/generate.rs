//! `ebnet generate`: the shape of its code, and its parsers compiled and run against `ebnet parse`.

use std::fmt::Write as _;
use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::{Command, Output};

#[path = "data/generate/harness.rs"]
mod harness;
use harness::{Case, Parsers, compare, random_cases};

/// Runs a command from the repository's root.
fn run(command: &mut Command, input: &[u8]) -> Output {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).and_then(|()| file.rewind()).unwrap();
    let output = command.current_dir(env!("CARGO_MANIFEST_DIR")).stdin(file).output();
    output.unwrap_or_else(|error| panic!("{command:?}: {error}"))
}

fn ebnet(arguments: &[&str], input: &[u8]) -> Output {
    run(Command::new(env!("CARGO_BIN_EXE_ebnet")).args(arguments), input)
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap()
}

fn generated(grammar: &str, options: &[&str]) -> String {
    let output = ebnet(&[&["generate", "-"], options].concat(), grammar.as_bytes());
    assert!(output.status.success(), "{}", text(&output.stderr));
    text(&output.stdout)
}

/// The pseudo-code of the first rule on one line, with a shift written as its token.
fn outline(grammar: &str, options: &[&str]) -> String {
    let code = generated(grammar, options);
    let lines = code.lines().skip_while(|line| !line.starts_with("procedure")).skip(1);
    let lines = lines.take_while(|line| *line != "end procedure").map(|line| {
        let shifted = line.trim().strip_suffix(" then cc := next else error");
        shifted.map_or(line.trim(), |test| test.trim_start_matches("if cc = "))
    });
    lines.collect::<Vec<_>>().join("; ").replace("cc := next", "next")
}

#[test]
fn a_deterministic_rule_is_followed_as_written() {
    assert_eq!(
        outline("S -> ['s'] 'a' (',' 'a')* ('x' 'y')+", &[]),
        "if cc = 's' then; next; end if; 'a'; while cc = ',' do; next; 'a'; end while; \
         do; 'x'; 'y'; while cc = 'x'"
    );
}

#[test]
fn an_empty_alternative_shows_its_guide_set() {
    assert_eq!(
        outline("S -> 'a' S 'b' | ε", &[]),
        "if cc = 'a' then; next; call S; 'b'; else if cc ∈ {'b', ⊣} then; skip; else; error; end if"
    );
}

#[test]
fn common_prefixes_and_tails_are_written_once() {
    assert_eq!(
        outline("S -> 'p' 'a' 'x' 'y' | 'p' 'b' 'c' 'x' 'y'", &[]),
        "'p'; if cc = 'a' then; next; else if cc = 'b' then; next; 'c'; else; error; end if; 'x'; 'y'"
    );
    assert_eq!(
        outline("S -> 'o' 'a'? 'b'? 'c'* | 'o'", &[]),
        "'o'; if cc = 'a' then; next; end if; if cc = 'b' then; next; end if; \
         while cc = 'c' do; next; end while"
    );
}

#[test]
fn lookahead_shows_as_strings_of_tokens() {
    assert_eq!(
        outline("S -> [L ':'] 'id' '='\nL -> 'id'", &["-k", "2"]),
        "if ahead = 'id' ':' then; call L; ':'; end if; 'id'; '='"
    );
}

#[test]
fn only_a_tangle_needs_a_loop_over_states() {
    let has_states = |path| text(&ebnet(&["generate", path], b"").stdout).contains("case state of");
    assert!(has_states("tests/data/generate/tangle.mnet"));
    assert!(!has_states("tests/data/generate/shapes.ebnf"));
}

#[test]
fn a_right_recursive_list_runs_as_a_loop() {
    let code = generated("L -> 'a' L | ε", &["--lang", "python"]);
    assert!(code.contains("while self.at(Token.A):"));
    assert_eq!(code.matches("self.parse_l()").count(), 1, "only the start calls it");
}

#[test]
fn a_refusal_names_the_conflict_and_the_flag() {
    for (name, conflict, flag) in [
        ("labels", "0_program has a conflict on 'id'", "-k 2"),
        ("modifiers", "0_member has a conflict", "-k 2"),
        ("dangling-else", "conflict on 'else'", "--greedy"),
        ("left-recursive", "E is left-recursive", "rewrite --fix"),
    ] {
        let output = ebnet(&["generate", &format!("networks/{name}.ebnf"), "--lang", "c"], b"");
        let message = text(&output.stderr);
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert!(message.contains(conflict) && message.contains(flag), "{message}");
    }
}

#[test]
fn the_extension_picks_the_language() {
    let folder = tempfile::tempdir().unwrap();
    for (name, language) in [("p.rs", "rust"), ("p.c", "c"), ("p.py", "python"), ("p", "pseudo")] {
        let path = folder.path().join(name);
        generated("S -> 'a'", &["-o", path.to_str().unwrap()]);
        assert_eq!(fs::read_to_string(path).unwrap(), generated("S -> 'a'", &["--lang", language]));
    }
    let path = folder.path().join("P.java");
    let output = ebnet(&["generate", "-", "-o", path.to_str().unwrap()], b"S -> 'a'");
    assert_eq!((output.status.code(), path.exists()), (Some(2), false));
}

fn example(path: &str, options: &[&'static str], extra: &[&str]) -> Case {
    let mut case = Case::new(Path::new(path), options, 1);
    case.inputs.extend(extra.iter().map(|input| input.as_bytes().to_vec()));
    case
}

#[test]
#[ignore = "needs rustc, gcc and python3"]
fn parsers_of_the_examples_agree_with_parse() {
    let own = |name, extra| example(&format!("tests/data/generate/{name}"), &[], extra);
    let places = ["[1,\r\n2,\r3,\n\"é文\" 4]", "\u{FEFF}[1 2]", "[1,  \n\n", "[\"a\\x\"]", "[-]"];
    compare(&[
        example("networks/json.ebnf", &[], &places),
        example("networks/pl0.ebnf", &[], &["var ends, en; begin ends := en end.", "x : = 1."]),
        example("networks/expressions.ebnf", &[], &["-a*(a+a)\u{3000}/a"]),
        example("networks/anbn.mnet", &[], &["aa", "aabbb"]),
        example("networks/labels.ebnf", &["-k", "2"], &["id", "id id"]),
        example("networks/modifiers.ebnf", &["-k", "2"], &["mod mod name", "mod mod ;"]),
        example(
            "networks/dangling-else.ebnf",
            &["--greedy"],
            &["if c then if c then other else other"],
        ),
        example(
            "tests/data/generate/contexts.ebnf",
            &["-k", "4"],
            &["y b a a", "x b a d", "y b a a c"],
        ),
        own("names.ebnf", &["если 文 fn CLASS S1 F1 G1 H1 NULL errno", "name"]),
        own("spellings.ebnf", &["\x1b\x1b\n\u{85}??/ */ \\ \"\"\" %s%n", "?", "\x07"]),
        own("empty.ebnf", &[" ", "a"]),
        own("useless.ebnf", &["b a a", "c a a b"]),
        own("lexing.ebnf", &["1..2 1.5 iffy if é /* a */ /* b", "1.", "1.."]),
        own("last-line.ebnf", &["a !b; c !d", "a !b c", "a !"]),
        own("lists.ebnf", &["a a a ; p , p , p m , m , m"]),
        own("shapes.ebnf", &["l a b a ;", "o a c ;", "t b c x y z ;"]),
        own("tangle.mnet", &["a b a d c", "a a"]),
        own("bits.abnf", &["10.01\n", "1.0\r\n", "1\n\n", "1.01010"]),
        example("tests/data/generate/dead-states.mnet", &["-k", "2"], &["a a", "a b"]),
        own("End.g4", &["a (a)", "b", "a )", "b a"]),
    ]);
}

#[test]
#[ignore = "needs rustc, gcc and python3"]
fn parsers_of_random_grammars_agree_with_parse() {
    let folder = tempfile::tempdir().unwrap();
    let kinds: [&[&str]; 3] = [&[], &["-k", "3"], &["--greedy"]];
    let cases = kinds.iter().flat_map(|options| random_cases(folder.path(), options, 12));
    compare(&cases.collect::<Vec<_>>());
}

#[test]
#[ignore = "needs rustc, gcc and python3"]
fn depth_and_encoding_are_errors_and_long_lists_are_not() {
    let folder = tempfile::tempdir().unwrap();
    // A procedure with many statements has a large frame in an unoptimized build.
    let mut wide = String::from("S -> '(' S ')'");
    (0..400).for_each(|n| write!(wide, " | 'k{n}' 'a' 'b' 'k{n}'").unwrap());
    fs::write(folder.path().join("wide.ebnf"), wide).unwrap();
    let paths = [Path::new("tests/data/generate/lists.ebnf"), &folder.path().join("wide.ebnf")];
    let parsers = Parsers::build(&paths.map(|path| Case::new(path, &[], 1)));
    let nested = |depth| format!("{};p{}", "(".repeat(depth), ")".repeat(depth)).into_bytes();
    let too_deep = "1:10001: the nesting passes the limit of 10000 rules\n";
    let long = format!("{};{}p{}m", "a".repeat(30_000), "p,".repeat(30_000), "m,".repeat(30_000));
    for (case, input, message) in [
        (0, nested(9_998), ""),
        (0, nested(200_000), too_deep),
        (1, nested(200_000), too_deep),
        (0, long.into_bytes(), ""),
        (0, b"a\na \xE9;p".to_vec(), "2:3: invalid UTF-8\n"),
        (0, b";p\xED\xA0\x80".to_vec(), "1:3: invalid UTF-8\n"),
        (0, b"p\xF0\x9F".to_vec(), "1:2: invalid UTF-8\n"),
        (0, b";\0".to_vec(), "1:2: expected 'p', found '\\u{0}'\n"),
    ] {
        for mut command in parsers.commands(case) {
            let output = run(&mut command, &input);
            let status = Some(i32::from(!message.is_empty()));
            assert_eq!((output.status.code(), text(&output.stderr)), (status, message.into()));
        }
    }
}

#[test]
#[ignore = "needs rustc, gcc and python3"]
fn unclosed_comments_are_not_read_again_from_each_opening() {
    let folder = tempfile::tempdir().unwrap();
    let rules = "%skip /[(][*](?s:.)*?[*][)]|<!.*?!>| /\nS -> ('(' | '*' | '<' | '!' | 'x'";
    // The second lexer has too many states to be written as code.
    let paths = [("direct", ")*"), ("tables", &format!(" | '{}')*", "y".repeat(200)))].map(
        |(name, ending)| {
            let path = folder.path().join(format!("{name}.ebnf"));
            fs::write(&path, format!("{rules}{ending}")).unwrap();
            path
        },
    );
    let cases = paths.map(|path| {
        let closed = format!("{}(* ? *) <! x", "<! x ".repeat(40));
        let inputs = [closed.clone(), closed + " ?", "(* x ".repeat(40) + "<! ? !>"];
        example(path.to_str().unwrap(), &[], &inputs.each_ref().map(String::as_str))
    });
    compare(&cases);
    // Reading on from each opening would take 400,000,000,000 steps.
    let input = "(* <! ".repeat(250_000) + "?";
    let parsers = Parsers::build(&cases);
    for mut command in (0..cases.len()).flat_map(|case| parsers.commands(case)) {
        let message = text(&run(&mut command, input.as_bytes()).stderr);
        assert!(message.starts_with("1:1500001: expected"), "{command:?}: {message}");
    }
}
