//! Numbers of trees, and how they are counted in a graph of derivations.

use std::ops::{Add, AddAssign, Mul};

use crate::parse::outcome::TreeCount;

/// A number of trees. It stops growing at [`Count::MANY`], and may be infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Count(u128);

impl Count {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
    const MANY: Self = Self(u128::MAX - 1);
    const INFINITE: Self = Self(u128::MAX);

    /// `is_complete` tells whether every derivation was counted.
    pub fn reported(self, is_complete: bool) -> TreeCount {
        match self {
            Self::INFINITE => TreeCount::Infinite,
            Self(count) if self != Self::MANY && is_complete => TreeCount::Exactly(count),
            Self(count) => TreeCount::AtLeast(count.min(10u128.pow(38))),
        }
    }

    /// The sum or product of two counts, given its value as far as that fits.
    fn combined(self, other: Self, value: u128) -> Self {
        let is_infinite = value != 0 && (self == Self::INFINITE || other == Self::INFINITE);
        if is_infinite { Self::INFINITE } else { Self(value.min(Self::MANY.0)) }
    }
}

impl Add for Count {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.combined(other, self.0.saturating_add(other.0))
    }
}

impl AddAssign for Count {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Count {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        if other == Self::ONE { self } else { self.combined(other, self.0.saturating_mul(other.0)) }
    }
}

/// A graph in which each part is a sum of products of other parts, and has at least one tree.
pub(super) trait Forest {
    type Part: Copy;

    /// Where the count of a part is kept.
    fn slot(&self, part: Self::Part) -> usize;

    /// Calls `visit` with each product of `part`, as a number and the parts that multiply it.
    fn visit_products(&self, part: Self::Part, visit: impl FnMut(Count, &[Self::Part]));

    /// Counts each part after its factors, depth first. `counts` starts out as zeros, and keeps
    /// what is found for the next call.
    fn count(&self, root: Self::Part, counts: &mut [Count]) -> Count {
        // Each part comes up twice: to be opened, and when its factors are ready.
        let mut pending = vec![(root, false)];
        while let Some((part, is_ready)) = pending.pop() {
            if is_ready {
                let mut sum = Count::ZERO;
                self.visit_products(part, |number, factors| {
                    sum += factors.iter().map(|&it| counts[self.slot(it)]).fold(number, Mul::mul);
                });
                counts[self.slot(part)] = sum;
            } else if counts[self.slot(part)] == Count::ZERO {
                // Only a cycle can lead to a part while it is open, and that makes it infinite.
                counts[self.slot(part)] = Count::INFINITE;
                pending.push((part, true));
                self.visit_products(part, |_, factors| {
                    let unseen = factors.iter().filter(|&&it| counts[self.slot(it)] == Count::ZERO);
                    pending.extend(unseen.map(|&factor| (factor, false)));
                });
            }
        }
        counts[self.slot(root)]
    }
}
