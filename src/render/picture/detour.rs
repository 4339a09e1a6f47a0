//! Leads a curve round the nodes. layout-rs keeps the points of a way clear of them, but its columns
//! are not aligned, so the slope between two points can cut through a box.

use super::layout::Point;

/// The room that is left beside a node.
const MARGIN: f64 = 8.0;

/// The low and the high corner of a node.
pub(super) type Bounds = [Point; 2];

/// `way` runs from left to right, and is level at each point. The result has more points.
pub(super) fn round_nodes(way: &[Point], nodes: &[Bounds]) -> Vec<Point> {
    let mut clear = way[..1].to_vec();
    for pair in way.windows(2) {
        let (from, to) = (pair[0], pair[1]);
        let is_free = |a, b| !nodes.iter().any(|&node| cuts(a, b, node));
        if !is_free(from, to) {
            // The slope moves to the side of one node, and the rest of the way is level.
            let in_the_way = nodes.iter().filter(|&&node| cuts(from, to, node));
            let sides = in_the_way.flat_map(|[low, high]| [high.x + MARGIN, low.x - MARGIN]);
            let mut detours = sides.flat_map(|side| {
                let [early, late] = [from.y, to.y].map(|y| Point { x: side, y });
                let steep = |by: f64| [early, late].map(|point| point + Point { x: by, y: 0.0 });
                let ([before, _], [_, after]) = (steep(-2.0 * MARGIN), steep(2.0 * MARGIN));
                [vec![early], vec![late], vec![early, after], vec![before, late], vec![early, late]]
            });
            clear.extend(
                detours
                    .find(|points| {
                        let whole = [&[from], &points[..], &[to]].concat();
                        let advances = whole.is_sorted_by_key(|point| point.x) || points.len() == 2;
                        advances && whole.windows(2).all(|pair| is_free(pair[0], pair[1]))
                    })
                    .unwrap_or_default(),
            );
        }
        clear.push(to);
    }
    clear
}

/// Whether the slope from `a` to `b` enters `node`.
fn cuts(a: Point, b: Point, [low, high]: Bounds) -> bool {
    const SAMPLES: u32 = 32;
    let overlaps = a.x.max(b.x) > low.x
        && a.x.min(b.x) < high.x
        && a.y.max(b.y) > low.y
        && a.y.min(b.y) < high.y;
    overlaps
        && (1..SAMPLES).map(|sample| f64::from(sample) / f64::from(SAMPLES)).any(|t| {
            let x = a.x + (b.x - a.x) * (1.5 * t * (1.0 - t) + t.powi(3));
            let y = a.y + (b.y - a.y) * t * t * (3.0 - 2.0 * t);
            (low.x..high.x).contains(&x) && (low.y..high.y).contains(&y)
        })
}
