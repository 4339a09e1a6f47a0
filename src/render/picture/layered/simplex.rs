//! Places things on a line so that least distances are kept and weighted distances are short.
//! Both the columns of the nodes and their heights are this problem.
//!
//! It is solved by the network simplex method (Gansner et al. 1993, section 2.3). A spanning tree
//! of tight constraints fixes every place. Taking one constraint out cuts off a subtree, and if
//! moving that subtree lowers the cost, it moves until another constraint is tight, which joins the
//! tree. Every step keeps all the constraints, so stopping early loses only beauty.

/// The constraints and places that the steps may visit in all.
const MOST_WORK: usize = 100_000_000;

/// `place[after] - place[before]` must be at least `least`, and each unit of it costs `weight`.
#[derive(Clone, Copy)]
pub(super) struct Constraint {
    pub before: usize,
    pub after: usize,
    pub least: i64,
    pub weight: i64,
}

/// A place for each of `count` things, the first of them at 0. The constraints must have no cycle.
pub(super) fn solve(count: usize, mut constraints: Vec<Constraint>) -> Vec<i64> {
    // A root before everything makes the graph connected.
    let root = count;
    constraints.extend((0..count).map(|after| Constraint {
        before: root,
        after,
        least: 0,
        weight: 0,
    }));
    let most_steps = (MOST_WORK / (constraints.len() + 1)).min(10 * count);
    let mut tree = Tree::earliest(root, constraints);
    for _ in 0..most_steps {
        if !tree.improve() {
            break;
        }
    }
    let places = &tree.places[..count];
    let first = places.iter().copied().min().unwrap_or(0);
    places.iter().map(|place| place - first).collect()
}

struct Tree {
    root: usize,
    constraints: Vec<Constraint>,
    places: Vec<i64>,
    /// For each thing but the root, the tight constraint that leads towards the root.
    upward: Vec<usize>,
    /// For each thing, how much the cost rises when its whole subtree moves one unit later.
    slopes: Vec<i64>,
}

impl Tree {
    /// Puts each thing as early as it can be, in topological order.
    fn earliest(root: usize, constraints: Vec<Constraint>) -> Self {
        let mut leaving = vec![Vec::new(); root + 1];
        let mut waiting = vec![0; root + 1];
        let mut slopes = vec![0; root + 1];
        for (index, constraint) in constraints.iter().enumerate() {
            leaving[constraint.before].push(index);
            waiting[constraint.after] += 1;
            slopes[constraint.after] += constraint.weight;
            slopes[constraint.before] -= constraint.weight;
        }
        let mut places = vec![-1; root + 1];
        places[root] = 0;
        let mut upward = vec![0; root + 1];
        let mut ready = vec![root];
        let mut sorted = Vec::new();
        while let Some(thing) = ready.pop() {
            sorted.push(thing);
            for &index in &leaving[thing] {
                let Constraint { after, least, .. } = constraints[index];
                if places[thing] + least >= places[after] {
                    places[after] = places[thing] + least;
                    upward[after] = index;
                }
                waiting[after] -= 1;
                if waiting[after] == 0 {
                    ready.push(after);
                }
            }
        }
        for &thing in sorted[1..].iter().rev() {
            slopes[constraints[upward[thing]].before] += slopes[thing];
        }
        Self { root, constraints, places, upward, slopes }
    }

    fn parent(&self, thing: usize) -> usize {
        let Constraint { before, after, .. } = self.constraints[self.upward[thing]];
        if before == thing { after } else { before }
    }

    /// The way that the subtree of `thing` moves to loosen the constraint above it: 1 or -1.
    fn away(&self, thing: usize) -> i64 {
        if self.constraints[self.upward[thing]].after == thing { 1 } else { -1 }
    }

    /// Makes one exchange, unless the places are the best.
    fn improve(&mut self) -> bool {
        let change = |thing: usize| self.slopes[thing] * self.away(thing);
        let steepest = (0..self.root).min_by_key(|&thing| change(thing));
        let Some(top) = steepest.filter(|&top| change(top) < 0) else { return false };
        let away = self.away(top);
        let is_moved = self.subtree(top);
        let mut tightest: Option<(i64, usize)> = None;
        for (index, constraint) in self.constraints.iter().enumerate() {
            let Constraint { before, after, least, .. } = *constraint;
            if is_moved[before] == (away > 0) && is_moved[after] == (away < 0) {
                let slack = self.places[after] - self.places[before] - least;
                if tightest.is_none_or(|(smallest, _)| slack < smallest) {
                    tightest = Some((slack, index));
                }
            }
        }
        let Some((slack, entering)) = tightest else { return false };
        for (place, &is_moved) in self.places.iter_mut().zip(&is_moved) {
            if is_moved {
                *place += slack * away;
            }
        }
        let Constraint { before, after, .. } = self.constraints[entering];
        self.rehang(top, if away > 0 { before } else { after }, entering);
        true
    }

    /// For each thing, whether it is `top` or below it.
    fn subtree(&self, top: usize) -> Vec<bool> {
        let mut known = vec![None; self.root + 1];
        known[self.root] = Some(false);
        known[top] = Some(true);
        let mut path = Vec::new();
        for start in 0..self.root {
            let mut thing = start;
            while known[thing].is_none() {
                path.push(thing);
                thing = self.parent(thing);
            }
            while let Some(below) = path.pop() {
                known[below] = known[thing];
            }
        }
        known.into_iter().map(|answer| answer == Some(true)).collect()
    }

    /// Cuts off the subtree of `top`, and hangs it by its member `new_top` from `entering`.
    fn rehang(&mut self, top: usize, new_top: usize, entering: usize) {
        let whole = self.slopes[top];
        self.add_above(top, -whole);
        let mut thing = new_top;
        let mut link = entering;
        let mut slope = whole;
        loop {
            let parent = self.parent(thing);
            link = std::mem::replace(&mut self.upward[thing], link);
            slope = whole - std::mem::replace(&mut self.slopes[thing], slope);
            if thing == top {
                break;
            }
            thing = parent;
        }
        self.add_above(new_top, whole);
    }

    fn add_above(&mut self, mut thing: usize, slope: i64) {
        while thing != self.root {
            thing = self.parent(thing);
            self.slopes[thing] += slope;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cost of `places`, if they keep the constraints.
    fn cost(constraints: &[Constraint], places: &[i64]) -> Option<i64> {
        let costs = constraints.iter().map(|constraint| {
            let distance = places[constraint.after] - places[constraint.before];
            (distance >= constraint.least).then_some(distance * constraint.weight)
        });
        costs.sum()
    }

    #[test]
    fn the_cost_is_the_least_of_all_placements() {
        for seed in 0..60 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut constraints = Vec::new();
            for _ in 0..7 {
                let after = random.usize(1..5);
                let before = random.usize(..after);
                let least = random.i64(0..=1);
                constraints.push(Constraint { before, after, least, weight: random.i64(0..4) });
            }
            let placement = |code: i64| [1, 5, 25, 125, 625].map(|unit| code / unit % 5);
            let least = (0..3125).filter_map(|code| cost(&constraints, &placement(code))).min();
            assert_eq!(cost(&constraints, &solve(5, constraints.clone())), least, "seed {seed}");
        }
    }
}
