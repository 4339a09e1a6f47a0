//! Steps over the bytes that keep the automaton in its state, many at a time.
//!
//! A loop over single bytes ends at a place that the processor cannot foresee, and that costs more
//! than the bytes do. Here sixteen bytes are tested against a few ranges without a branch, in a form
//! that the compiler turns into vector instructions.

use std::cmp::Reverse;

/// The bytes tested at once.
const LANES: usize = 16;
/// Enough for a name, and for the inside of a string.
const RANGES: usize = 4;

/// Some of the bytes on which a state leads to itself. The automaton reads the others.
#[derive(Debug)]
pub(super) struct Run {
    /// The first byte of each range, and how far its last is from that, once for each lane.
    lows: [[u8; LANES]; RANGES],
    widths: [[u8; LANES]; RANGES],
}

impl Run {
    /// The widest ranges of the bytes on which a state `stays`; `None` if there are none.
    pub fn new(stays: impl Fn(u8) -> bool) -> Option<Self> {
        let bytes: Vec<u8> = (0..=255).collect();
        let alike = bytes.chunk_by(|&a, &b| stays(a) == stays(b));
        let mut ranges: Vec<&[u8]> = alike.filter(|range| stays(range[0])).collect();
        ranges.sort_by_key(|range| Reverse(range.len()));
        let widest = *ranges.first()?;
        let range = |index: usize| ranges.get(index).copied().unwrap_or(widest);
        Some(Self {
            lows: std::array::from_fn(|index| [range(index)[0]; LANES]),
            widths: std::array::from_fn(|index| [(range(index).len() - 1) as u8; LANES]),
        })
    }

    /// The end of the run that starts at `at`, or some place within it near the end of the text.
    #[inline(always)]
    pub fn end(&self, text: &[u8], mut at: usize) -> usize {
        while let Some(chunk) = text.get(at..).and_then(<[u8]>::first_chunk) {
            let stops = self.stops(chunk);
            if stops != 0 {
                return at + stops.trailing_zeros() as usize / 8;
            }
            at += LANES;
        }
        at
    }

    /// A byte of ones for each byte of `chunk` that is in no range.
    #[inline(always)]
    fn stops(&self, chunk: &[u8; LANES]) -> u128 {
        let mut stops = [u8::MAX; LANES];
        for (lows, widths) in self.lows.iter().zip(&self.widths) {
            for lane in 0..LANES {
                let is_outside = chunk[lane].wrapping_sub(lows[lane]) > widths[lane];
                stops[lane] &= if is_outside { u8::MAX } else { 0 };
            }
        }
        u128::from_le_bytes(stops)
    }
}
