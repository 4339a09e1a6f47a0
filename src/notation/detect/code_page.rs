//! Guesses the encoding of text that is not Unicode.
//!
//! chardetng knows how natural languages look in each encoding. A grammar may hold no language at
//! all, only `→` and `ε`, and there its guess is poor. So the encodings that have these signs are
//! tried as well, and one that puts more of them where a grammar has them wins.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, IBM866, ISO_8859_5, ISO_8859_7, KOI8_U, SHIFT_JIS,
    WINDOWS_1251, WINDOWS_1252, WINDOWS_1253,
};

/// The bytes that are looked at, from the line of the first one that is not ASCII.
const SAMPLE: usize = 64_000;

/// The encodings that have `ε`, likelier ones first. All but the last have `→` too.
const WITH_SIGNS: [&Encoding; 6] = [GBK, SHIFT_JIS, EUC_KR, BIG5, EUC_JP, WINDOWS_1253];
const OTHER_SCRIPTS: [&Encoding; 5] = [WINDOWS_1251, KOI8_U, IBM866, ISO_8859_5, ISO_8859_7];

/// The likeliest encoding. Text in the Latin alphabet is always taken for Windows-1252.
pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = sample(bytes);
    let mut best = by_language(sample);
    let mut most_signs = signs(sample, best).found;
    for encoding in WITH_SIGNS {
        let Signs { found, others } = signs(sample, encoding);
        // The byte of the Greek ε is also that of å, so any other letter speaks against it.
        let is_plausible = others == 0 || !encoding.is_single_byte();
        if is_plausible && found > most_signs {
            best = encoding;
            most_signs = found;
        }
    }
    best
}

/// Whole lines, so that no character is cut in two.
fn sample(bytes: &[u8]) -> &[u8] {
    let after_last_line_end = |text: &[u8]| Some(text.iter().rposition(|&it| it == b'\n')? + 1);
    let ascii = &bytes[..Encoding::ascii_valid_up_to(bytes)];
    let rest = &bytes[after_last_line_end(ascii).unwrap_or(0)..];
    match rest.get(..SAMPLE) {
        Some(start) => &start[..after_last_line_end(start).unwrap_or(SAMPLE)],
        None => rest,
    }
}

/// chardetng's guess, if it is another script and the text has a word to bear that out.
fn by_language(sample: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // 0x91 to 0x97 are the curly quotes and dashes of Windows-1252.
    let is_letter = |byte: &u8| !byte.is_ascii() && !(0x91..=0x97).contains(byte);
    let has_word = sample.windows(2).any(|pair| pair.iter().all(is_letter));
    let is_other_script = WITH_SIGNS.contains(&guess) || OTHER_SCRIPTS.contains(&guess);
    if has_word && is_other_script { guess } else { WINDOWS_1252 }
}

/// The characters beyond ASCII that a text has in some encoding.
#[derive(Default)]
struct Signs {
    /// Arrows, and signs for the empty string that are a whole alternative.
    found: usize,
    others: usize,
}

fn signs(sample: &[u8], encoding: &'static Encoding) -> Signs {
    let mut signs = Signs::default();
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(sample) else {
        return signs;
    };
    for (at, c) in text.char_indices().filter(|(_, c)| !c.is_ascii()) {
        let is_alternative = || {
            let before = text[..at].trim_end_matches([' ', '\t']);
            let after = &text[at + c.len_utf8()..];
            before.ends_with(['|', '｜', '/', '>', '→', '=', ':'])
                && !after.starts_with(char::is_alphanumeric)
        };
        if matches!(c, '→' | '⇒') || matches!(c, 'ε' | 'λ') && is_alternative() {
            signs.found += 1;
        } else {
            signs.others += 1;
        }
    }
    signs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_round_trip(text: &str, encoding: &'static Encoding) {
        let (bytes, _, has_losses) = encoding.encode(text);
        assert!(!has_losses, "{text} cannot be written in {}", encoding.name());
        let guessed = guess(&bytes);
        assert_eq!(guessed.decode(&bytes).0, text, "{} as {}", encoding.name(), guessed.name());
    }

    #[test]
    fn arrows_and_epsilons_alone_tell_the_encoding() {
        for encoding in &WITH_SIGNS[..5] {
            for text in ["S→a", "S → aSb | ε\n", "S->aS|ε", "E→TE'\r\nE'→+TE'|λ\r\nT→i\r\n"]
            {
                assert_round_trip(text, encoding);
            }
        }
        for text in ["S -> aSb | ε\n", "A ::= λ\nB ::= ε"] {
            assert_round_trip(text, WINDOWS_1253);
        }
    }

    #[test]
    fn names_and_comments_tell_the_encoding() {
        for (text, encoding) in [
            ("<表达式> ::= <项> | <表达式> + <项>", GBK),
            ("// 文法\nS→aS｜ε", GBK),
            ("<式> ::= <項> | <式> + <項> // たしざん", SHIFT_JIS),
            ("<문장> ::= <주어> <동사>", EUC_KR),
            ("<έκφραση> ::= <όρος> | ε", WINDOWS_1253),
            ("<выражение> ::= <число> | е", WINDOWS_1251),
            ("<выражение> ::= <число>", KOI8_U),
            ("<выражение> ::= <число>", IBM866),
        ] {
            assert_round_trip(text, encoding);
        }
    }

    #[test]
    fn western_text_stays_western() {
        for text in [
            "S -> 'å'",
            "L -> x | æ | ø | å",
            "expressão -> função | ação",
            "S -> “é” ‘a’ – “b”|“c”",
            "Größe -> größer",
            "S à a S | ¬ S",
        ] {
            assert_round_trip(text, WINDOWS_1252);
        }
    }
}
