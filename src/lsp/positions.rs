//! Between offsets in bytes and the protocol's lines and columns.

use lsp_types::{Position, PositionEncodingKind, Range};

/// What a column counts.
#[derive(Clone, Copy)]
pub(super) enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that the client offers, or the protocol's default.
    pub fn choose<'a>(mut offered: impl Iterator<Item = &'a str>) -> Self {
        let known = [Self::Utf8, Self::Utf16, Self::Utf32];
        let named = |name| known.into_iter().find(|it| it.kind().as_str() == name);
        offered.find_map(named).unwrap_or(Self::Utf16)
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn width(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }
}

/// A text, with landmarks from which any position is a short walk, even on a huge line.
pub(super) struct Positions {
    pub text: String,
    encoding: Encoding,
    /// The start of every line, and a place every so often within a long one.
    landmarks: Vec<(usize, Position)>,
}

const LANDMARK_GAP: usize = 256;

impl Positions {
    pub fn new(text: String, encoding: Encoding) -> Self {
        let mut position = Position::default();
        let mut landmarks = vec![(0, position)];
        for (at, character) in text.char_indices() {
            let end = at + character.len_utf8();
            let ends_line =
                character == '\n' || character == '\r' && !text[end..].starts_with('\n');
            if ends_line {
                position = Position::new(position.line + 1, 0);
            } else {
                position.character += encoding.width(character);
            }
            let is_far = end - landmarks[landmarks.len() - 1].0 >= LANDMARK_GAP;
            if ends_line || is_far && character != '\r' {
                landmarks.push((end, position));
            }
        }
        Self { text, encoding, landmarks }
    }

    pub fn position(&self, offset: usize) -> Position {
        let after = self.landmarks.partition_point(|&(at, _)| at <= offset);
        let (start, mut position) = self.landmarks[after - 1];
        for (at, character) in self.text[start..].char_indices() {
            if start + at >= offset {
                break;
            }
            position.character += self.encoding.width(character);
        }
        position
    }

    pub fn range(&self, bytes: &std::ops::Range<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    /// A position past the end of its line means that end, as the protocol has it.
    pub fn offset(&self, target: Position) -> usize {
        let after = self.landmarks.partition_point(|&(_, position)| position <= target);
        let (mut offset, mut position) = self.landmarks[after - 1];
        for character in self.text[offset..].chars() {
            if position >= target || matches!(character, '\n' | '\r') {
                break;
            }
            position.character += self.encoding.width(character);
            offset += character.len_utf8();
        }
        offset
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_the_units_of_each_encoding() {
        let text = format!("a\r\nb\r{}😀x\n", "ε".repeat(300));
        let x = text.find('x').unwrap();
        for (encoding, column) in
            [(Encoding::Utf8, 604), (Encoding::Utf16, 302), (Encoding::Utf32, 301)]
        {
            let positions = Positions::new(text.clone(), encoding);
            assert_eq!(positions.position(x), Position::new(2, column));
            assert_eq!(positions.offset(Position::new(2, column)), x);
            assert_eq!(positions.offset(Position::new(0, 99)), 1);
            assert_eq!(positions.offset(Position::new(99, 0)), text.len());
        }
    }
}
