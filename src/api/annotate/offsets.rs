//! Carries ranges of bytes from one text over to a text that is nearly the same.

use std::ops::Range;

use crate::grammar::Span;

/// From the text that a reader saw to the text as it was given. The reader's has no byte-order
/// mark, and has LF for every line end.
pub(super) struct Offsets {
    read_length: usize,
    /// Pairs of offsets that correspond. Between two pairs the texts are equal.
    anchors: Vec<(usize, usize)>,
}

impl Offsets {
    pub fn new(read: &str, given: &str) -> Self {
        let mut rest = given.strip_prefix('\u{FEFF}').unwrap_or(given);
        let mut anchors = vec![(0, given.len() - rest.len())];
        for (at, character) in read.char_indices() {
            let width = match rest.chars().next() {
                Some('\r') if rest.starts_with("\r\n") => 2,
                next => next.map_or(0, char::len_utf8),
            };
            rest = &rest[width..];
            if width != character.len_utf8() {
                anchors.push((at + character.len_utf8(), given.len() - rest.len()));
            }
        }
        Self { read_length: read.len(), anchors }
    }

    /// `None` for a range in another file, whose text follows this one's.
    pub fn given(&self, range: Range<usize>) -> Option<Range<usize>> {
        let convert = |offset: usize| {
            let after = self.anchors.partition_point(|&(read, _)| read <= offset);
            let (read, given) = self.anchors[after - 1];
            given + (offset - read)
        };
        (range.end <= self.read_length).then(|| convert(range.start)..convert(range.end))
    }

    pub fn of(&self, span: Span) -> Option<Range<usize>> {
        self.given(span.range())
    }
}

/// The one replacement that turns an old text into a new one.
pub(super) struct Edit {
    replaced: Range<usize>,
    new_end: usize,
}

impl Edit {
    pub fn between(old: &str, new: &str) -> Self {
        let is_same = |(a, b): &(u8, u8)| a == b;
        let start = old.bytes().zip(new.bytes()).take_while(is_same).count();
        let [old_rest, new_rest] = [old, new].map(|text| text.bytes().skip(start).rev());
        let kept = old_rest.zip(new_rest).take_while(is_same).count();
        Self { replaced: start..old.len() - kept, new_end: new.len() - kept }
    }

    /// Where `range` is after the edit, unless the edit cuts into it.
    pub fn moved(&self, range: &Range<usize>) -> Option<Range<usize>> {
        if range.end <= self.replaced.start {
            return Some(range.clone());
        }
        let start = range.start.checked_sub(self.replaced.end)? + self.new_end;
        Some(start..start + range.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_character_is_found_again_whatever_the_line_ends() {
        let given = "\u{FEFF}é\r\nb\rc\u{2028}文\n";
        let read = "é\nb\nc\n文\n";
        let offsets = Offsets::new(read, given);
        let found = read.char_indices().map(|(at, c)| offsets.given(at..at + c.len_utf8()));
        let found: Vec<&str> = found.map(|range| &given[range.unwrap()]).collect();
        assert_eq!(found, ["é", "\r\n", "b", "\r", "c", "\u{2028}", "文", "\n"]);
        assert_eq!(offsets.given(read.len() + 1..read.len() + 2), None);
    }

    #[test]
    fn an_edit_moves_what_follows_it_and_drops_what_it_cuts() {
        let edit = Edit::between("one two three", "one t((o three");
        assert_eq!(
            [0..3, 4..7, 8..13].map(|word| edit.moved(&word)),
            [Some(0..3), None, Some(9..14)]
        );
    }
}
