//! Source text, and places in it.

use std::sync::OnceLock;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Self {
        Self { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A line and a column, both from 1. Columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

/// The decoded text of a file, followed by that of any file that it draws on.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    text: String,
    /// Each file's name and first byte.
    files: Vec<(String, usize)>,
    /// Built at the first message, because most runs never need a line number.
    landmarks: OnceLock<Vec<(usize, Place)>>,
}

/// The most bytes between two landmarks, so that a place is found at once even on a huge line.
const LANDMARK_GAP: usize = 512;

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { text: text.into(), files: vec![(name.into(), 0)], landmarks: OnceLock::new() }
    }

    /// Adds a further file and returns where its text lies.
    pub fn append(&mut self, name: impl Into<String>, text: &str) -> Span {
        self.text.push('\n');
        let start = self.text.len();
        self.text.push_str(text);
        self.files.push((name.into(), start));
        self.landmarks = OnceLock::new();
        Span::new(start, self.text.len())
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name of the main file.
    pub fn name(&self) -> &str {
        &self.files[0].0
    }

    /// The name of the file that holds `span`.
    pub fn file(&self, span: Span) -> &str {
        let after = self.files.partition_point(|&(_, start)| start <= span.start as usize);
        &self.files[after - 1].0
    }

    /// Where `span` starts, within its own file.
    pub fn place(&self, span: Span) -> Place {
        let offset = (span.start as usize).min(self.text.len());
        let landmarks = self.landmarks.get_or_init(|| self.find_landmarks());
        let (start, place) = landmarks[landmarks.partition_point(|&(at, _)| at <= offset) - 1];
        self.advance(place, start, offset)
    }

    fn find_landmarks(&self) -> Vec<(usize, Place)> {
        let mut landmarks = Vec::new();
        for (index, &(_, start)) in self.files.iter().enumerate() {
            let end = self.files.get(index + 1).map_or(self.text.len() + 1, |next| next.1);
            let mut place = Place { line: 1, column: 1 };
            let mut previous = start;
            for at in (start..end).step_by(LANDMARK_GAP) {
                place = if at < self.text.len() {
                    self.leap(place, previous, at)
                } else {
                    self.advance(place, previous, at)
                };
                landmarks.push((at, place));
                previous = at;
            }
        }
        landmarks
    }

    /// The place of byte `to`, given that of byte `from`. LF, CR LF and CR each end a line.
    fn advance(&self, mut place: Place, from: usize, to: usize) -> Place {
        let bytes = self.text.as_bytes();
        for at in from..to {
            match bytes[at] {
                b'\r' if bytes.get(at + 1) == Some(&b'\n') => {}
                b'\n' | b'\r' => place = Place { line: place.line + 1, column: 1 },
                byte => place.column += usize::from(starts_character(byte)),
            }
        }
        place
    }

    /// The same as [`Self::advance`], but quicker on a long stretch, as it counts many bytes at a
    /// time. A byte must follow the stretch.
    fn leap(&self, place: Place, from: usize, to: usize) -> Place {
        let stretch = &self.text.as_bytes()[from..to];
        let following = &self.text.as_bytes()[from + 1..=to];
        let ends_line = |byte, next| (byte == b'\n') | (byte == b'\r') & (next != b'\n');
        let lines = count(stretch, following, ends_line);
        let mut start = 0;
        let mut column = place.column;
        if lines > 0 {
            let mut pairs = stretch.iter().zip(following);
            start = pairs.rposition(|(&byte, &next)| ends_line(byte, next)).map_or(0, |at| at + 1);
            column = 1;
        }
        let takes_column = |byte, _| starts_character(byte) & (byte != b'\r');
        column += count(&stretch[start..], &following[start..], takes_column);
        Place { line: place.line + lines, column }
    }
}

fn starts_character(byte: u8) -> bool {
    !matches!(byte, 0x80..=0xBF)
}

/// How many of `bytes` pass a test, each with the byte that follows it.
fn count(bytes: &[u8], following: &[u8], test: impl Fn(u8, u8) -> bool) -> usize {
    // Sums that fit in a byte let the compiler use vector instructions.
    let chunks = bytes.chunks(128).zip(following.chunks(128));
    let sums = chunks.map(|(bytes, following)| {
        bytes.iter().zip(following).map(|(&byte, &next)| u8::from(test(byte, next))).sum::<u8>()
    });
    sums.map(usize::from).sum()
}

/// Finds places in the main file. Each is found from the one before, which is quick where they come
/// in order.
pub(crate) struct Cursor<'a> {
    source: &'a Source,
    offset: usize,
    place: Place,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Source) -> Self {
        Self { source, offset: 0, place: Place { line: 1, column: 1 } }
    }

    pub fn place(&mut self, span: Span) -> Place {
        let offset = span.start as usize;
        self.place = match offset.checked_sub(self.offset) {
            Some(..LANDMARK_GAP) => self.source.advance(self.place, self.offset, offset),
            _ => self.source.place(span),
        };
        self.offset = offset;
        self.place
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn place(source: &Source, offset: usize) -> (usize, usize) {
        let Place { line, column } = source.place(Span::new(offset, offset));
        (line, column)
    }

    #[test]
    fn every_line_end_counts_once_and_columns_count_characters() {
        let source = Source::new("g", "a\r\nb\rc\n文法x");
        assert_eq!([3, 5, 7, 13].map(|at| place(&source, at)), [(2, 1), (3, 1), (4, 1), (4, 3)]);
    }

    #[test]
    fn landmarks_and_a_cursor_give_the_places_of_a_walk_from_the_start() {
        let mut random = fastrand::Rng::with_seed(1);
        for pieces in [&["a", "é", "\n", "\r", "\r\n"][..], &["\r\n"], &["\r"], &["文", "a"]] {
            let text: String = (0..2048).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let source = Source::new("g", text.as_str());
            let mut cursor = Cursor::new(&source);
            for offset in (0..=text.len()).step_by(7).chain([text.len(), 3]) {
                let span = Span::new(offset, offset);
                let walked = source.advance(Place { line: 1, column: 1 }, 0, offset);
                assert_eq!((source.place(span), cursor.place(span)), (walked, walked));
            }
        }
    }

    #[test]
    fn places_hold_across_landmarks_and_restart_in_each_file() {
        let mut source = Source::new("parser", "é".repeat(1000));
        let lexer = source.append("lexer", "x\ny");
        assert_eq!(place(&source, 2000), (1, 1001));
        assert_eq!(place(&source, lexer.end as usize - 1), (2, 1));
        assert_eq!(source.file(lexer), "lexer");
    }
}
