//! Bytes to text, for grammars and for inputs.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::code_page;
use crate::grammar::{Diagnostic, Span};

/// The bytes at the start of a file that tell UTF-16 and binary data from other text.
const SAMPLE: usize = 4096;

pub(crate) struct Decoded {
    pub text: String,
    /// Says so where the encoding was a guess. Its span lies in `text`.
    pub note: Option<Diagnostic>,
}

/// Decodes UTF-8, UTF-16, UTF-32 with a mark, or a code page. Plain UTF-8 is not copied.
pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<Decoded, Diagnostic> {
    let text = match (bytes.as_slice(), Encoding::for_bom(&bytes)) {
        ([0xFF, 0xFE, 0, 0, rest @ ..], _) => utf32(rest, u32::from_le_bytes)?,
        ([0, 0, 0xFE, 0xFF, rest @ ..], _) => utf32(rest, u32::from_be_bytes)?,
        (_, Some((encoding, mark))) if encoding != UTF_8 => utf16(&bytes[mark..], encoding)?,
        (_, Some((_, mark))) => {
            bytes.drain(..mark);
            return eight_bit(bytes);
        }
        (_, None) => match unmarked_utf16(&bytes) {
            Some(encoding) => utf16(&bytes, encoding)?,
            None => return eight_bit(bytes),
        },
    };
    if is_binary(text.as_bytes()) { Err(binary()) } else { Ok(Decoded { text, note: None }) }
}

fn eight_bit(bytes: Vec<u8>) -> Result<Decoded, Diagnostic> {
    if is_binary(&bytes) {
        return Err(binary());
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok(Decoded { text, note: None }),
        Err(error) => legacy(error.as_bytes(), error.utf8_error().valid_up_to()),
    }
}

/// Decodes text that stops being UTF-8 at byte `fault`.
fn legacy(bytes: &[u8], fault: usize) -> Result<Decoded, Diagnostic> {
    let encoding = code_page::guess(bytes);
    // A Chinese or Korean character may happen to be valid UTF-8, but most are not.
    if !bytes[..fault].is_ascii() && (encoding == WINDOWS_1252 || is_mostly_utf8(bytes)) {
        let line = bytes[..fault].iter().filter(|&&byte| byte == b'\n').count() + 1;
        let message = format!(
            "the file starts as UTF-8, but byte 0x{:02X} on line {line} is not UTF-8",
            bytes[fault]
        );
        return Err(Diagnostic::new("encoding", message)
            .with_hint("retype that character and save the file as UTF-8"));
    }
    let text = encoding.decode_without_bom_handling(bytes).0.into_owned();
    let at = Encoding::ascii_valid_up_to(bytes);
    let first = text[at..].chars().next().unwrap_or_default();
    let example = match bytes[at..] {
        [lead, trail, ..] if !encoding.is_single_byte() && !is_alone(lead, encoding) => {
            format!("bytes 0x{lead:02X} 0x{trail:02X} are {first}")
        }
        _ => format!("byte 0x{:02X} is {first}", bytes[at]),
    };
    let name = encoding.name().replace("windows", "Windows").replace('_', "-");
    let message = format!("the file is not UTF-8, so it was read as {name}, where {example}");
    let note = Diagnostic::new("encoding", message)
        .at(Span::new(at, at + first.len_utf8()))
        .with_hint("save it as UTF-8 if that is wrong");
    Ok(Decoded { text, note: Some(note) })
}

/// Whether a byte is a whole character.
fn is_alone(byte: u8, encoding: &'static Encoding) -> bool {
    encoding.decode_without_bom_handling_and_without_replacement(&[byte]).is_some()
}

/// Whether at least as many characters beyond ASCII are valid UTF-8 as are not.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid >= invalid
}

/// Mostly Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros =
        |side: usize| sample.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let even = zeros(0);
    let odd = zeros(1);
    let is_wide = bytes.len().is_multiple_of(2)
        && even.max(odd) * 4 > sample.len()
        && even.min(odd) * 16 < sample.len();
    is_wide.then_some(if odd > even { UTF_16LE } else { UTF_16BE })
}

fn utf16(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Diagnostic> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(|text| text.into_owned()).ok_or_else(|| damaged("UTF-16"))
}

fn utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> Result<String, Diagnostic> {
    let chars = bytes.chunks(4).map(|chunk| char::from_u32(code(chunk.try_into().ok()?)));
    chars.collect::<Option<String>>().ok_or_else(|| damaged("UTF-32"))
}

/// A stray control character may be a mistake worth pinpointing, but many of them are not text.
fn is_binary(bytes: &[u8]) -> bool {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    controls >= 3 && controls * 50 > sample.len()
}

fn binary() -> Diagnostic {
    Diagnostic::new("binary", "the file is binary, not text").with_hint(
        "if it is a PDF or a word processor's document, copy its text into a plain text file",
    )
}

fn damaged(encoding: &str) -> Diagnostic {
    Diagnostic::new("encoding", format!("the file is binary, or damaged {encoding}"))
        .with_hint("save it as UTF-8")
}
