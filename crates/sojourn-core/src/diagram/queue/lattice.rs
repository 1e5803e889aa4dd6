//! The chain of level × phase: a column for each number present, and a row for each phase.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::limits;
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, Region, View, balance, fold, subscript};
use sojourn_solve::queue::matrix::{Arc, Cause, Levels, Shares};

use super::{times, unless_too_large};

/// With more states in a level, the levels are drawn as boxes over a heat map.
const MOST_ROWS: usize = 12;
/// Transitions are drawn for batches up to this size.
const LARGEST_BATCH: usize = 3;

/// Draws the levels and phases of a quasi-birth-death process.
struct Lattice<'a> {
    queue: &'a Queue,
    levels: &'a Levels,
    shares: Option<&'a Shares>,
    /// The probability that a gap starts in each phase, if the stream is one of independent gaps.
    gap_starts: Option<Vec<f64>>,
}

pub(super) async fn views(queue: &Queue, window: usize, is_shaded: bool, meter: &Meter) -> Result<Vec<View>> {
    let levels = Levels::of(queue, meter).await?;
    let shares = match queue.overload() {
        None if is_shaded => unless_too_large(Shares::of(Levels::of(queue, meter).await?, meter).await)?,
        _ => None,
    };
    let gap_starts = queue.arrivals.gaps().and_then(|gaps| gaps.phases()).map(|phases| phases.initial);
    let lattice = Lattice { queue, levels: &levels, shares: shares.as_ref(), gap_starts };
    if levels.size(levels.servers()) <= MOST_ROWS {
        return Ok(vec![lattice.states(window)]);
    }
    Ok([Some(lattice.blocks(window)), lattice.heat_map(window)].into_iter().flatten().collect())
}

impl Lattice<'_> {
    fn last(&self) -> Option<u64> {
        self.levels.top.map(|top| top as u64)
    }

    /// Levels 0 to c + 2 and the last two, as far as they fit.
    fn shown(&self, window: usize) -> Vec<u64> {
        let (servers, last) = (self.levels.servers() as u64, self.last());
        let landmarks = [(servers, 1), (0, 1)].into_iter().chain(last.map(|last| (last, 1))).collect::<Vec<_>>();
        let wanted = servers as usize + 4 + if last.is_some() { 2 } else { 0 };
        fold::choose(last, &landmarks, window.min(wanted).min(limits::DIAGRAM_NODES / MOST_ROWS))
    }

    /// One node for each level, with the folds between.
    fn columns(&self, title: &str, window: usize) -> (View, Vec<u64>) {
        let between = |first: u64, last: Option<u64>| {
            let (own, above) = self.shares?.level(first);
            let beyond = last.map_or(0.0, |last| self.shares.map_or(0.0, |shares| shares.level(last).1));
            Some(own.iter().sum::<f64>() + (above - beyond).max(0.0))
        };
        let shown = self.shown(window);
        let mut view = View::ladder(title, &shown, self.last(), &between);
        let repeating = self.levels.servers() as u64 + 1;
        if let Some(node) = view
            .nodes
            .iter()
            .find(|node| node.id == repeating.to_string() && self.last().is_none_or(|last| last > repeating))
        {
            let repeats = Region::new("repeating", "repeats: A₊ A₀ A₋", [node.at[0]; 2]);
            view.regions.extend(self.queue.population.is_infinite().then_some(repeats));
        }
        if let Some(node) =
            view.nodes.last().filter(|_| self.queue.can_refuse() && shown.last().copied() == self.last())
        {
            view.regions.push(Region::new("refused", "{refused}", [node.at[0]; 2]));
        }
        (view, shown)
    }

    /// `n; a; y`, without any part that has one value.
    fn name(&self, level: usize, state: usize) -> String {
        let counts = self.levels.counts(level);
        let (phase, crew) = (state / counts.len(), &counts[state % counts.len()]);
        let crew = match self.levels.servers() {
            1 => crew.iter().position(|&count| count > 0).map(|phase| (phase + 1).to_string()),
            _ => Some(crew.iter().map(u32::to_string).collect::<Vec<_>>().join(",")),
        };
        let parts = [
            Some(level.to_string()),
            (self.levels.stream.order() > 1).then(|| (phase + 1).to_string()),
            crew.filter(|_| level > 0 && self.levels.service.len() > 1),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(";")
    }

    fn symbol(&self, level: usize, arc: &Arc) -> String {
        let (levels, index) =
            (self.levels, |count: usize, phase: usize| if count > 1 { subscript(phase + 1) } else { String::new() });
        let (order, phases) = (levels.stream.order(), levels.service.len());
        let start = |phase: Option<usize>| {
            phase
                .filter(|&j| levels.service.initial[j] < 1.0)
                .map_or(String::new(), |j| format!("β{}", subscript(j + 1)))
        };
        match arc.cause {
            Cause::Service { left, count, entered: Some(entered), is_end: false } => {
                times(count.into(), &format!("μ{}{}", index(phases, left), index(phases, entered)))
            }
            Cause::Service { left, count, entered, .. } => {
                times(count.into(), &format!("μ{}{}", index(phases, left), start(entered)))
            }
            Cause::RandomStream(jump, _) if jump.customers == 0 => {
                format!("σ{}{}", index(order, jump.from), index(order, jump.to))
            }
            Cause::RandomStream(jump, admitted) => {
                let rate = match &self.gap_starts {
                    Some(starts) if starts[jump.to] < 1.0 => {
                        format!("p{}λ{}", index(order, jump.to), index(order, jump.from))
                    }
                    None if jump.from != jump.to => format!("λ{}{}", index(order, jump.from), index(order, jump.to)),
                    _ => format!("λ{}", index(order, jump.from)),
                };
                let [before, after] = [(level, arc.from), (arc.level, arc.to)]
                    .map(|(level, state)| &levels.counts(level)[state % levels.counts(level).len()]);
                let started =
                    (0..phases).flat_map(|j| (before[j]..after[j]).map(move |_| start(Some(j)))).collect::<String>();
                let more = if admitted < jump.customers { "₊" } else { "" };
                let size = if self.queue.has_batches() {
                    format!("q{}{more}", subscript(admitted.max(1)))
                } else {
                    String::new()
                };
                times(levels.sources(level), &format!("{rate}{size}{started}"))
            }
        }
    }

    /// The transitions out of a level, with those between the same two states joined.
    fn arcs(&self, level: usize) -> Vec<(usize, Edge)> {
        let mut arcs: Vec<(usize, Edge)> = Vec::new();
        self.levels.arcs(level, &mut |arc| {
            if arc.level > level + LARGEST_BATCH {
                return;
            }
            let (from, to, symbol) =
                (self.name(level, arc.from), self.name(arc.level, arc.to), self.symbol(level, &arc));
            let role = matches!(arc.cause, Cause::RandomStream(jump, 0) if jump.customers > 0).then_some("refusal");
            match arcs
                .iter_mut()
                .map(|known| &mut known.1)
                .find(|known| known.from == from && known.to == to && known.role == role)
            {
                Some(known) => {
                    known.value += arc.rate;
                    if known.label.text.replace('₊', "") == symbol.replace('₊', "") {
                        known.label = Label::formula(symbol);
                    } else if !known.label.text.contains(&symbol) {
                        known.label = Label::formula(format!("{} + {symbol}", known.label.text));
                    }
                }
                None => arcs.push((arc.level, Edge { role, ..Edge::new(from, to, arc.rate, Label::formula(symbol)) })),
            }
        });
        arcs
    }

    fn states(&self, window: usize) -> View {
        let parts = [
            ("n present", true),
            ("the phase of arrival", self.levels.stream.order() > 1),
            (
                if self.levels.servers() == 1 { "the phase of service" } else { "the {servers} in each phase" },
                self.levels.service.len() > 1,
            ),
        ];
        let left_out = format!("batches above {LARGEST_BATCH} are not drawn");
        let large = (left_out.as_str(), self.levels.stream.largest_batch() > LARGEST_BATCH);
        let told: Vec<&str> = parts.iter().chain([&large]).filter(|part| part.1).map(|part| part.0).collect();
        let title = format!("States: {}", told.join("; "));
        let (mut view, shown) = self.columns(&title, window);
        let is_shown = |level: usize| shown.contains(&(level as u64));
        let mut near: Vec<u64> = shown
            .iter()
            .flat_map(|&level| {
                level.saturating_sub(LARGEST_BATCH as u64)..=(level + 1).min(self.last().unwrap_or(u64::MAX))
            })
            .collect();
        sojourn_math::numeric::sort_by(&mut near, &Ord::cmp);
        near.dedup();
        let arcs: Vec<(usize, usize, Edge)> = near
            .iter()
            .flat_map(|&from| self.arcs(from as usize).into_iter().map(move |(to, edge)| (from as usize, to, edge)))
            .collect();

        let rows = self.levels.counts(self.levels.servers()).len();
        for (column, &level) in std::mem::take(&mut view.nodes).into_iter().zip(&shown) {
            let (shares, level) = (self.shares.map(|shares| shares.level(level).0), level as usize);
            for state in 0..self.levels.size(level) {
                let (id, crew) = (self.name(level, state), self.levels.counts(level).len());
                let balance = (self.levels.stream.largest_batch() <= LARGEST_BATCH)
                    .then(|| balance(&id, arcs.iter().map(|arc| &arc.2)));
                let at = [column.at[0], state / crew * rows + state % crew];
                view.nodes.push(Node {
                    label: id.replace(';', "; "),
                    id,
                    at,
                    probability: shares.as_ref().map(|shares| shares[state]),
                    role: None,
                    balance,
                });
            }
        }
        view.edges =
            arcs.into_iter().filter(|(from, to, _)| is_shown(*from) && is_shown(*to)).map(|arc| arc.2).collect();
        let repeats =
            view.regions.iter().any(|region| region.role == "repeating") && self.levels.stream.largest_batch() == 1;
        View { layout: Layout::Lattice, matrices: if repeats { self.matrices() } else { Vec::new() }, ..view }
    }

    fn matrices(&self) -> Vec<(&'static str, Vec<Vec<f64>>)> {
        let level = self.levels.servers() + 1;
        let size = self.levels.size(level);
        let mut blocks = ["A₋", "A₀", "A₊"].map(|name| (name, vec![vec![0.0; size]; size]));
        self.levels.arcs(level, &mut |arc| {
            blocks[arc.level + 1 - level].1[arc.from][arc.to] += arc.rate;
            blocks[1].1[arc.from][arc.from] -= arc.rate;
        });
        let ratio = self
            .shares
            .and_then(Shares::ratio)
            .map(|ratio| ("R", (0..size).map(|row| ratio.row(row).to_vec()).collect()));
        blocks.into_iter().chain(ratio).collect()
    }

    fn blocks(&self, window: usize) -> View {
        let size = self.levels.size(self.levels.servers());
        let (mut view, shown) = self.columns(
            &format!("Levels: {{customers}} present, each of up to {size} states, joined by blocks of rates"),
            window,
        );
        view.regions.retain(|region| region.role != "repeating");
        for &level in &shown {
            // A transition's value is the greatest total rate of any state in that block.
            let mut totals = [0; 3].map(|_| vec![0.0; size]);
            self.levels
                .arcs(level as usize, &mut |arc| totals[(arc.level + 1 - level as usize).min(2)][arc.from] += arc.rate);
            for (step, (totals, sign)) in (0..).zip(totals.iter().zip(["₋", "₀", "₊"])) {
                let rate = totals.iter().copied().fold(0.0, f64::max);
                let is_repeating = level + u64::from(step > 0) > self.levels.servers() as u64
                    && self.queue.population.is_infinite()
                    && (step == 0 || Some(level) != self.last());
                if rate > 0.0 {
                    let label = Label::formula(format!("{}{sign}", if is_repeating { "A" } else { "B" }));
                    view.edges.push(Edge::new(level.to_string(), view.holder(level + step - 1), rate, label));
                }
            }
        }
        view
    }

    /// The first levels side by side, with each level's states in at most a dozen bins.
    fn heat_map(&self, window: usize) -> Option<View> {
        let (shares, bin) = (self.shares?, self.levels.size(self.levels.servers()).div_ceil(MOST_ROWS));
        let mut view = View::new(Layout::HeatMap, &format!("Share of time by level, with its states in rows of {bin}"));
        let count =
            window.min(limits::DIAGRAM_NODES / MOST_ROWS).min(self.levels.top.map_or(usize::MAX, |top| top + 1));
        let first = self
            .levels
            .servers()
            .saturating_sub(count / 2)
            .min(self.levels.top.map_or(usize::MAX, |top| top + 1 - count));
        for level in first..first + count {
            for (row, states) in shares.level(level as u64).0.chunks(bin).enumerate() {
                let (id, label) = (
                    format!("{level};{}", row * bin + 1),
                    format!("{level}; states {}–{}", row * bin + 1, row * bin + states.len()),
                );
                view.nodes.push(Node {
                    id,
                    label,
                    at: [level - first, row],
                    probability: Some(states.iter().sum()),
                    role: None,
                    balance: None,
                });
            }
        }
        Some(view)
    }
}
