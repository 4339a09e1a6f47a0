//! Points, boxes and curves. Lengths are in pixels, and y grows downwards.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub(super) fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-6))
    }
}

/// An upright box.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Rect {
    /// The top left corner.
    pub low: Point,
    /// The bottom right corner.
    pub high: Point,
}

impl Rect {
    pub fn around(middle: Point, size: Point) -> Self {
        Self { low: middle - size * 0.5, high: middle + size * 0.5 }
    }

    pub fn size(self) -> Point {
        self.high - self.low
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { low: self.low - point(margin, margin), high: self.high + point(margin, margin) }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: point(self.low.x.min(other.low.x), self.low.y.min(other.low.y)),
            high: point(self.high.x.max(other.high.x), self.high.y.max(other.high.y)),
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.low.x < other.high.x
            && other.low.x < self.high.x
            && self.low.y < other.high.y
            && other.low.y < self.high.y
    }

    /// The box with these opposite corners.
    pub fn spanning(a: Point, b: Point) -> Self {
        Self { low: a, high: a }.union(Self { low: b, high: b })
    }
}

/// A cubic Bézier spline: a start, and then two control points and an end for each piece.
#[derive(Clone, Debug, Default)]
pub(crate) struct Curve(pub Vec<Point>);

impl Curve {
    pub(super) fn starting_at(start: Point) -> Self {
        Self(vec![start])
    }

    pub(super) fn end(&self) -> Point {
        self.0.last().copied().unwrap_or_default()
    }

    pub(super) fn pieces(&self) -> impl Iterator<Item = &[Point]> {
        self.0.windows(4).step_by(3)
    }

    pub(super) fn shift(&mut self, by: Point) {
        for at in &mut self.0 {
            *at = *at + by;
        }
    }

    pub(super) fn line_to(&mut self, to: Point) {
        let from = self.end();
        if (to - from).length() > 0.01 {
            let third = (to - from) * (1.0 / 3.0);
            self.0.extend([from + third, to - third, to]);
        }
    }

    /// Goes on to `to`, with these unit directions at the two ends of the new piece.
    pub(super) fn bend_to(&mut self, leaving: Point, to: Point, arriving: Point) {
        let from = self.end();
        let pull = (to.x - from.x).abs() * 0.5;
        if (to - from).length() > 0.01 {
            self.0.extend([from + leaving * pull, to - arriving * pull, to]);
        }
    }

    /// Goes on in straight lines through `points`, with the corners between them rounded.
    pub(super) fn corners_through(&mut self, points: &[Point]) {
        const RADIUS: f64 = 12.0;
        for pair in points.windows(2) {
            let (corner, next) = (pair[0], pair[1]);
            let (before, after) = (self.end() - corner, next - corner);
            let radius = RADIUS.min(before.length()).min(after.length() / 2.0);
            let (back, ahead) = (before.unit() * radius, after.unit() * radius);
            self.line_to(corner + back);
            self.0.extend([corner + back * 0.45, corner + ahead * 0.45, corner + ahead]);
        }
        if let Some(&last) = points.last() {
            self.line_to(last);
        }
    }

    /// Goes on along `other` from its end back to its start.
    pub(super) fn append_reversed(&mut self, other: &Self) {
        self.0.extend(other.0.iter().rev().skip(1));
    }

    /// Points along it, close enough that the lines between them stand for the curve.
    pub(super) fn flattened(&self) -> Vec<Point> {
        const STEPS: u32 = 12;
        let mut points = Vec::from_iter(self.0.first().copied());
        for p in self.pieces() {
            for step in 1..=STEPS {
                let t = f64::from(step) / f64::from(STEPS);
                let u = 1.0 - t;
                let ends = p[0] * (u * u * u) + p[3] * (t * t * t);
                points.push(ends + (p[1] * u + p[2] * t) * (3.0 * u * t));
            }
        }
        points
    }

    /// Whether it may touch one of `boxes`. It errs towards yes.
    pub(super) fn touches(&self, boxes: &[Rect]) -> bool {
        self.flattened().windows(2).any(|pair| {
            let stretch = Rect::spanning(pair[0], pair[1]).grown(2.0);
            boxes.iter().any(|&other| other.overlaps(stretch))
        })
    }
}
