//! Sorts the layers so that few edges cross.
//!
//! Sweeps to the right and back sort each layer by the mean position of its neighbours in the layer
//! just done, and then swap vertices that are next to each other while that helps. This ends in a
//! local best, so it starts again from other orders, each made by a seeded depth-first search.

use super::layers::Layers;

/// About how many vertices the fresh starts may have together.
pub(super) const QUICK: usize = 0;
pub(super) const THOROUGH: usize = 4000;
const MOST_STARTS: usize = 24;
/// A start is given up after this many sweeps that bring nothing.
const PATIENCE: usize = 3;
const MOST_SWEEPS: usize = 24;

/// Leaves the best order that it finds, the given one included, and returns its crossings.
pub(super) fn untangle(layers: &mut Layers, effort: usize) -> usize {
    let mut fewest = usize::MAX;
    let mut best = layers.order.clone();
    let given = crossings(layers, &layers.positions());
    let starts = (effort / (layers.vertices.len() + 1)).clamp(1, MOST_STARTS);
    let given_order = layers.order.clone();
    for start in 0..starts {
        layers.order = depth_first_order(layers, start as u64);
        let mut positions = layers.positions();
        let mut fewest_here = usize::MAX;
        let mut idle = 0;
        for round in 0..MOST_SWEEPS {
            let count = crossings(layers, &positions);
            idle = if count < fewest_here { 0 } else { idle + 1 };
            fewest_here = fewest_here.min(count);
            if count < fewest {
                fewest = count;
                best.clone_from(&layers.order);
            }
            if fewest == 0 || idle == PATIENCE {
                break;
            }
            sweep(layers, &mut positions, round % 2);
            swap_neighbours(layers, &mut positions, round % 4 >= 2);
        }
        if fewest == 0 {
            break;
        }
    }
    layers.order = if given < fewest { given_order } else { best };
    fewest.min(given)
}

/// A tree has no crossing in this order. Seed 0 keeps the edges in the order of the graph.
fn depth_first_order(layers: &Layers, seed: u64) -> Vec<Vec<usize>> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut order = vec![Vec::new(); layers.order.len()];
    let mut is_seen = vec![false; layers.vertices.len()];
    let mut stack: Vec<usize> = (0..layers.vertices.len()).rev().collect();
    while let Some(index) = stack.pop() {
        if std::mem::replace(&mut is_seen[index], true) {
            continue;
        }
        let vertex = &layers.vertices[index];
        order[vertex.layer].push(index);
        let height = stack.len();
        stack.extend(vertex.neighbours[1].iter().rev());
        if seed > 0 {
            if seed.is_multiple_of(2) {
                stack.extend(&vertex.neighbours[0]);
            }
            random.shuffle(&mut stack[height..]);
        }
    }
    order
}

/// Sorts each layer by its neighbours on one `side`. A vertex that has none keeps its position.
fn sweep(layers: &mut Layers, positions: &mut [usize], side: usize) {
    let count = layers.order.len();
    for step in 0..count {
        let layer = &mut layers.order[if side == 0 { step } else { count - 1 - step }];
        let mut slots = Vec::new();
        let mut means = Vec::new();
        for (slot, &vertex) in layer.iter().enumerate() {
            let neighbours = &layers.vertices[vertex].neighbours[side];
            if !neighbours.is_empty() {
                let sum: usize = neighbours.iter().map(|&other| positions[other]).sum();
                slots.push(slot);
                means.push((sum as f64 / neighbours.len() as f64, vertex));
            }
        }
        means.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (slot, (_, vertex)) in slots.into_iter().zip(means) {
            layer[slot] = vertex;
            positions[vertex] = slot;
        }
    }
}

/// With `swaps_ties`, a crossing may move along its edges, to where a later swap removes it.
fn swap_neighbours(layers: &mut Layers, positions: &mut [usize], swaps_ties: bool) {
    const MOST_PASSES: usize = 6;
    for _ in 0..MOST_PASSES {
        let mut has_improved = false;
        for layer in &mut layers.order {
            for slot in 1..layer.len() {
                let (upper, lower) = (layer[slot - 1], layer[slot]);
                let mut kept = 0;
                let mut swapped = 0;
                for side in 0..2 {
                    for &a in &layers.vertices[upper].neighbours[side] {
                        for &b in &layers.vertices[lower].neighbours[side] {
                            kept += usize::from(positions[a] > positions[b]);
                            swapped += usize::from(positions[a] < positions[b]);
                        }
                    }
                }
                if swapped < kept || (swaps_ties && kept > 0 && swapped == kept) {
                    has_improved |= swapped < kept;
                    layer.swap(slot - 1, slot);
                    positions.swap(upper, lower);
                }
            }
        }
        if !has_improved {
            break;
        }
    }
}

/// Two links cross when their right ends are in the other order than their left ends.
fn crossings(layers: &Layers, positions: &[usize]) -> usize {
    let mut count = 0;
    // The right ends of the links that start further up, in order.
    let mut ends: Vec<usize> = Vec::new();
    for layer in &layers.order {
        ends.clear();
        for &vertex in layer {
            let neighbours = &layers.vertices[vertex].neighbours[1];
            for &other in neighbours {
                count += ends.len() - ends.partition_point(|&end| end <= positions[other]);
            }
            for &other in neighbours {
                ends.insert(ends.partition_point(|&end| end <= positions[other]), positions[other]);
            }
        }
    }
    count
}
