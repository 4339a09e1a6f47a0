use std::sync::Arc;

use super::*;
use crate::testing::{self, analysis, analyze};

const SUMS: &str = "E -> T E'\nE' -> '+' T E' | ε\nT -> 'a' | '(' E ')'";
/// Follow(V) = {`,`, `]`, `}`, ⊣}, and Follow(K) = {=}.
const LISTS: &str = "V -> '{' [P (',' P)*] '}' | '[' V (',' V)* ']' | 'n'\nP -> K '=' V\nK -> 'id'";
const LETTERS: &str = "S -> A B 'c'\nA -> 'a' A | ε\nB -> 'b' | ε";

/// A letter for each line or answer: Right, Wrong, Blank, Prose or Unread.
fn outcome(grammar: &str, text: &str) -> String {
    let key = Key::new(Arc::new(analysis(grammar))).unwrap();
    let script = read(&key, text);
    let mut letters = Vec::new();
    for mark in mark(&key, &script.answers) {
        let wrong = if mark.is_blank { 'B' } else { 'W' };
        letters.push((mark.line.unwrap(), if mark.is_right { 'R' } else { wrong }));
    }
    for other in script.others {
        letters.push((other.line, if other.problem.is_some() { 'U' } else { 'P' }));
    }
    letters.sort_by_key(|&(line, _)| line);
    letters.into_iter().map(|(_, letter)| letter).collect()
}

/// Each line of `cases` is an outcome and a file, in which `⏎` ends a line.
fn check(grammar: &str, cases: &str) {
    let mut faults = Vec::new();
    for case in cases.lines().map(str::trim).filter(|case| !case.is_empty()) {
        let (expected, text) = case.split_once(' ').unwrap();
        let found = outcome(grammar, &text.replace('⏎', "\n").replace('⇥', "\t"));
        if found != expected {
            faults.push(format!("{found} for {case}"));
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn a_set_is_read_however_it_is_written() {
    check(
        SUMS,
        r#"
        R First(E) = { (, a }
        R FIRST(E)={(,a}
        R first(e): ( a
        R FIRST(E) = {(, A}
        R Fi(E) -> a, (
        R Ini (E) = {'(', "a"}.
        R Prim[E] := [(, a]
        R First E = {a; (}
        R First of E is {a, (}
        R First_E = {‘a’, “(”};
        R FIRST₁(E) = ｛(，a｝
        R First(<E>) = a and (
        R First(E) {a, (}
        R First(E) = {a, (
        R First(E’) = {+, ε}
        R First(E′) = {+}
        R First(E`) = +, eps
        R First(E') = {+, λ}
        R First(E') = {+, ''}
        R First(E') = + e
        R First(T E') = {(, a}
        R First(TE') = {(, a}
        R First(( E )) = {(}
        R First(E' )) = {+, )}
        R First(ε) = {ε}
        R Ini(0_E) = {(, a}
        R Follow(T) = {+, ), $}
        R Follow(T) = {+,),#}
        R Follow(T) = + ) ⊣
        R Follow(T) = {-|, +, )}
        R Fo(T) = {EOF, +, )}
        R Follow(E) = {)$}
        R Follow(T) = {+,⏎   ), $}
        R Follow(T) =⏎{+, ), $}
        R Nullable = E'
        R nullable: {E'}
        R Nullable nonterminals: E'.
        R Nullable:⏎E'
        R Nullable(E') = yes
        R NULLABLE(T): False
        R Nullable(E)? no
        R E' is nullable
        RR E and T are not nullable.
        R Only E' is nullable
        R Predict(E' -> + T E') = {+}
        R Predict(E'→ε) = {), $}
        R PREDICT(T ::= (E)) = {(}
        R Predict(3) = ), $
        R First+(E' -> ) = {), $}
        R Select(T -> 'a') = {a}
        "#,
    );
}

#[test]
fn markup_and_remarks_are_no_part_of_an_answer() {
    check(
        SUMS,
        r"
        RRRRR 1. First(E) = {(, a}⏎2) First(T) = {(, a}⏎- Follow(E) = ), $⏎• LL(1): yes⏎(b) Nullable = E'
        R **First(E)** = `{(, a}`
        R First(E) = {(, a}   // since First(T) = {a}
        R First(E) = { (, a }       the move on T from state 1_E
        R Follow(E) = {), $} because First(E') = {+}
        R Follow(E) = ), # # the axiom
        R Follow(E) = ), $ (it is the axiom)
        R Nullable = E'       the only one
        R # First(E) = {}⏎/* First(T) = {}⏎*/⏎-----⏎First(E) = {(, a}
        PPR Ada Lovelace⏎Homework 3: LL(1) parsing⏎First(E) = {(, a}
        R Name: Ada⏎ID = 123⏎First(E) = {(, a}
        PR E -> T E'⏎First(E) = {(, a}
        RPR First(E) = {(, a}⏎Question 2⏎Follow(E) = {), $}
        R $\mathrm{FIRST}(E^\prime) = \{ +, \varepsilon \}$
        R \item $Follow(E') = \{\texttt{)}, \$\}$ \\
        R \begin{align*}⏎\text{Follow}(T) &= \{+, ), \dashv\} \\⏎\end{align*}
        R \First{E} = \lbrace (, a \rbrace % easy
        R $Follow(E) = \{ ), $ \}$
        R First(E') = {+, \epsilon}
        R $Gui(0_{E}, T) = \{(, a\}$
        R $Predict(E' \to \epsilon) = \{), \#\}$
        ",
    );
}

#[test]
fn several_answers_share_a_line_or_a_table() {
    check(
        SUMS,
        r"
        RR First(E) = {(, a}    Follow(E) = {), $}
        RW First(E) = (, a; Follow(E) = )
        RR First(E) = {(, a}, LL(1) = yes
        RR First(E) = First(T) = {(, a}
        RR First(E) = First(T) = {(, a}⏎First(T) = {a, (}
        R Follow(T) = First(E') - {ε} ∪ Follow(E) = {+, ), $}
        R Follow(T) = {+} U {), $}
        RR Follow(E') = Follow(E)⏎Follow(E) = {), $}
        WW Follow(E) = {)}⏎Follow(E') = Follow(E)
        U Follow(E') = Follow(E)
        RRW First sets:⏎E = {(, a}⏎E': +, ε⏎FOLLOW⏎E -> {)}
        RR Nullable(E) = Nullable(T) = false
        RRR First:⏎E: (, a⏎T: a, (⏎Follow:⏎E: ), $
        RR Nullable:⏎E: no⏎E': yes
        RRR E: nullable = no, First = {(, a}, Follow = {), $}
        RRRRRW Rule  Nullable  First (Ini)  Follow⏎────  ───⏎E  no  {(, a}  {), ⊣}⏎E' yes {+} {)}
        RRRB | | FIRST | FOLLOW |⏎|---|---|---|⏎| E | (, a | ), $ |⏎| T | {(, a} | |
        RR ⇥First⇥Follow⏎E⇥(, a⇥), $
        RR Rule & First & Follow \\ \hline⏎$E$ & $\{(, a\}$ & $\{), \$\}$ \\
        RR Predict sets⏎1. E -> T E' : {(, a}⏎3  E' → ε   {), $}
        ",
    );
}

#[test]
fn moves_are_named_in_many_ways() {
    check(
        SUMS,
        "
        R Gui(0_E, T) = {(, a}
        R gui(0e,t) = (, a
        R Gui(1ₑ, E') = {+, ), $}
        R Guide(1_E -E'-> 2_E) = {+, ), $}
        R Gui(0_E → 0_T) = {(, a}
        R Gui(0_E, call T) = {(, a}
        R Gui(E0, T) = {(, a}
        R Gui(0_T, () = {(}
        R Gui(3_T, )) = {)}
        R Gui(2_E) = { ), ⊣ }
        R Gui(0_E', return) = {), $}
        R Gui(2_E →) = {), $}
        R Prospect(2_E) = {), $}
        RR Guide sets⏎0_E, T = {(, a}⏎2_E: ), $
        U Gui(0_E) = {(, a}
        U Gui(0_E, a) = {a}
        U Gui(9_E) = {$}
        ",
    );
}

#[test]
fn a_verdict_is_read_from_words() {
    check(
        SUMS,
        "
        R LL(1) = yes
        R ll1: TRUE
        R LL(1)? Yes, there are no conflicts
        R Is the grammar LL(1)?⏎Yes
        R The grammar is LL(1) because First(E') ∩ Follow(E') = {}
        R Verdict: LL(1)
        R ELL(1) = sì
        W LL(1) = no
        W The grammar is NOT LL(1).
        W not LL(1)
        W It isn't LL(1): yes, really
        B LL(1) =
        PR Tell whether the grammar is LL(1).⏎LL(1) = yes
        RU Nullable = E'⏎LL(1) = maybe
        RU Nullable = E'⏎LL(1) = yes/no
        U LL(1) = no idea
        ",
    );
    let merged = "S -> 'a' S 'b' | 'a' S 'c' | ε";
    check(merged, "R LL(1) = yes\nR LL(1) as BNF = no\nRR Predict(1) = {a}⏎LL(1) = no");
}

#[test]
fn a_wrong_or_unreadable_answer_is_never_right() {
    check(
        SUMS,
        "
        W First(E) = {a}
        W First(E) = {(, a, ε}
        W First(E) = {(, a, z}
        W First(E) = {T}
        W First(E) = {(, aa}
        W First(E') = {++}
        W First(E) = ∅
        W Follow(E') = {), $, ε}
        W Nullable = none
        W Nullable = E, E'
        W Nullable(E) = yes
        B First(E) =
        B Nullable = ?
        BR First(E) =⏎First(T) = {(, a}
        B First(E) =⏎#
        W #1 First(E) = {a}
        U First(Z) = {a}
        U First E a b
        U LL(1): maybe
        RU Nullable = E'⏎Question 2: Folow(E) = {a}
        U Frist(E) = {(, a}
        U First(E) = {(, a} or {a}
        U First(E) = {(, a}, +
        U Nullable(E) = perhaps
        U Predict(9) = {a}
        RU First(E) = {(, a}⏎what is this
        ",
    );
    check(
        "S -> 'a'",
        "B Nullable =\nR Nullable = {}\nR Nullable = ∅\nR Nullable: none\nR Nullable = -",
    );
}

#[test]
fn punctuation_can_be_a_terminal() {
    check(
        LISTS,
        r#"
        R First(V) = { {, [, n }
        R First(V) = {{,[,n}
        R First(V) = {, [, n
        R First(V) = { '{' '[' n }
        R Follow(V) = { ,, ], }, $ }
        R Follow(V) = {], ,, $, }}
        R Follow(V) = { ] , } $ }
        R Follow(V) = {',', ']', '}', $}
        R Follow(V) = , ] } $
        R Follow(V) = {]; ,; }; $}
        W Follow(V) = { ], }, $ }
        W Follow(V) = { ] , } , $ }
        R Follow(P) = {,, }}
        R Follow(P) = {"," "}"}
        W Follow(P) = { } }
        R Follow(K) = {=}
        R Follow(K) = =
        W Follow(K) = { =, , }
        RR Follow(P) = {,, }}  Follow(K) = {=}
        R Gui(0_V, {) = { { }
        R Nullable = { }
        "#,
    );
    let keywords = "name -> 'null' | '{' '}' | 'if' name 'fi'";
    check(keywords, "R First(name) = if null {\nR Follow(name) = fi $\nW First sets⏎name = if");
    let signs = "S -> A '$' | B '#'\nA -> 'e'\nB -> 'end' | ε";
    check(
        signs,
        "R Follow(A) = {$}\nW Follow(S) = {$}\nR Follow(S) = {-|}\nR First(A) = e\nW First(B) = {end, e}",
    );
}

#[test]
fn case_tells_a_rule_from_a_terminal_unless_the_file_has_one_case() {
    check(
        LETTERS,
        "
        R First(A) = {a}
        W First(A) = {A}
        R FIRST(S) = {A, B, C}
        R first(a) = {a, eps}
        W First(a) = {a, eps}
        R follow(a) = {b, c}
        R Nullable = a, b
        R predict(a -> a a) = {a}
        R Predict(A -> aA) = {a}
        R gui(0_a, a) = {a}
        R Gui(1_A, A) = {a, b, c}
        ",
    );
    check(
        "<the list> ::= <item> ';'\n<item> ::= 'x' | ε",
        "R First(<the list>) = {x, ;}\nR Follow(item) = ;",
    );
}

#[test]
fn either_guide_set_is_right() {
    let grammar = "S -> 'a' (A 'b' | 'd') | 'c' A 'd'\nA -> B\nB -> 'x' | ε";
    check(grammar, "R Gui(1_S, A) = {b, x}\nR Gui(1_S, A) = {b, d, x}\nW Gui(1_S, A) = {d, x}");
}

#[test]
fn follow_sets_of_random_grammars_are_right_until_a_token_is_dropped() {
    for grammar in testing::random_grammars(100) {
        let key = Key::new(Arc::new(analyze(grammar))).unwrap();
        let grammar = key.analysis.grammar();
        for rule in grammar.rules() {
            let tokens: Vec<TerminalId> = key.analysis.follow(rule).iter().collect();
            for dropped in 0..=tokens.len().min(1) {
                let names: Vec<&str> =
                    tokens[dropped..].iter().map(|&it| grammar.name(it)).collect();
                let line = format!("Follow({}) = {{{}}}", grammar.name(rule), names.join(", "));
                let marks = mark(&key, &read(&key, &line).answers);
                let missing: Vec<Member> =
                    tokens[..dropped].iter().map(|&it| Member::Token(it)).collect();
                assert_eq!(
                    (marks[0].is_right, &marks[0].missing),
                    (dropped == 0, &missing),
                    "{line}"
                );
            }
        }
    }
}

#[test]
fn no_line_makes_the_reader_panic_or_pass_over_a_question() {
    const PIECES: [&str; 32] = [
        "First(", "Gui(", "Predict(", "Nullable", "LL(1)", "V", "0_V", ")", "(", "=", "{", "}",
        ",", "'", "\"", "\\", "$", " ", "  ", "\t", "|", "ε", "ₑ", "→", ":", "\n", "∪", "-", "<",
        "İ", "is", "1",
    ];
    let key = Key::new(Arc::new(analysis(LISTS))).unwrap();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let noise: String = (0..random.u32(..12)).map(|_| PIECES[random.usize(..32)]).collect();
        read(&key, &format!("First Follow\n{noise}"));
        let script = read(&key, &format!("Follow(K) = {noise}"));
        let mut lines =
            script.answers.iter().map(|it| it.line).chain(script.others.iter().map(|it| it.line));
        assert!(lines.any(|line| line == 1), "{noise}");
    }
}
