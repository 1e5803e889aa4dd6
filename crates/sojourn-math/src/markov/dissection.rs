//! An order of elimination that keeps a sparse chain sparse (George's nested dissection).
//!
//! One level of a breadth-first search cuts the states in two. Both halves are ordered in the same way, and the
//! cut comes last. An n × n lattice then takes about n³ steps where its band would take n⁴.

use std::ops::Range;

use super::graph::Graph;
use crate::error::Result;
use crate::job::Meter;
use crate::limits;

/// So few states are eliminated together, without a cut.
const LEAF: usize = 12;

/// An elimination order, in blocks.
pub(super) struct Dissection {
    /// The states, first eliminated first.
    pub order: Vec<u32>,
    /// Runs of that order that are eliminated together, in turn.
    pub blocks: Vec<Range<usize>>,
}

/// Breadth-first search within a part of the graph.
struct Search<'a> {
    links: [&'a Graph; 2],
    /// The number of the last search that may enter each state. A cut's states are never entered again.
    marks: Vec<u32>,
    searches: u32,
}

impl Search<'_> {
    fn allow(&mut self, states: &[u32]) {
        self.searches += 1;
        states.iter().for_each(|&state| self.marks[state as usize] = self.searches);
    }

    /// Appends the allowed states that are linked to `first`, nearest first. Gives where each level ends.
    fn spread(&mut self, first: u32, found: &mut Vec<u32>) -> Vec<usize> {
        let (mut ends, mut done) = (Vec::new(), found.len());
        found.push(first);
        self.marks[first as usize] = 0;
        while done < found.len() {
            let end = found.len();
            for at in done..end {
                for graph in self.links {
                    for &next in graph.row(found[at] as usize).0 {
                        if self.marks[next as usize] == self.searches {
                            self.marks[next as usize] = 0;
                            found.push(next);
                        }
                    }
                }
            }
            ends.push(end);
            done = end;
        }
        ends
    }

    /// Puts the states of each linked part together. Gives where each part ends.
    fn gather(&mut self, states: &mut [u32]) -> Vec<usize> {
        let (mut found, mut ends) = (Vec::with_capacity(states.len()), Vec::new());
        self.allow(states);
        for &state in &*states {
            if self.marks[state as usize] == self.searches {
                self.spread(state, &mut found);
                ends.push(found.len());
            }
        }
        states.copy_from_slice(&found);
        ends
    }

    /// Moves a cut to the end of a part that has just been gathered. Gives how many states come before it.
    fn cut(&mut self, states: &mut [u32]) -> usize {
        let (count, mut found) = (states.len(), Vec::with_capacity(states.len()));
        self.allow(states);
        let ends = self.spread(states[count - 1], &mut found);
        let cost = |level: &&[usize]| (level[1] - level[0]) as f64 / (level[0] as f64 * (count - level[1]) as f64);
        let levels = ends[..ends.len() - 1].windows(2);
        let Some(&[first, end]) = levels.min_by(|a, b| cost(a).total_cmp(&cost(b))) else { return 0 };
        found[first..].rotate_left(end - first);
        states.copy_from_slice(&found);
        count - (end - first)
    }
}

/// `links` is a graph and its transpose. Gives `None` as soon as the cuts alone are too wide to eliminate.
pub(super) async fn dissect(links: [&Graph; 2], meter: &Meter) -> Result<Option<Dissection>> {
    let (count, usual) = (links[0].len(), 2 * links[0].size() / links[0].len());
    // A state that is linked to very many would bring all states within two levels, so such states come last.
    let is_hub = |state: &u32| links.iter().map(|graph| graph.row(*state as usize).0.len()).sum::<usize>() > 8 * usual;
    let (hubs, mut order): (Vec<u32>, Vec<u32>) = (0..count as u32).partition(is_hub);
    let (mut blocks, mut unsorted) = (Vec::new(), Vec::new());
    blocks.push(order.len()..count);
    unsorted.push(0..order.len());
    order.extend(hubs);
    let (mut search, mut work) = (Search { links, marks: vec![0; count], searches: 0 }, 0.0);
    while let Some(range) = unsorted.pop() {
        meter.spend(2 * usual * range.len()).await?;
        let mut first = range.start;
        for end in search.gather(&mut order[range.clone()]) {
            let part = std::mem::replace(&mut first, range.start + end)..range.start + end;
            let cut = part.start + if part.len() > LEAF { search.cut(&mut order[part.clone()]) } else { 0 };
            let width = (part.end - cut) as f64;
            work += width * width * width / 3.0;
            unsorted.extend(Some(part.start..cut).filter(|rest| !rest.is_empty()));
            blocks.push(cut..part.end);
        }
        if work > limits::BAND_WORK {
            return Ok(None);
        }
    }
    blocks.retain(|block| !block.is_empty());
    crate::numeric::sort_by(&mut blocks, &|a, b| a.start.cmp(&b.start));
    Ok(Some(Dissection { order, blocks }))
}
